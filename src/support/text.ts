export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export const plural = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

/** Orders by code unit, so that the order does not depend on the locale. */
export const compareText = (left: string, right: string): number => (left < right ? -1 : Number(left > right));

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
