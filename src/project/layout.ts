import path from "node:path/posix";

/** The folders that hold a file, nearest first and ending with the root, ".". */
export function foldersAbove(file: string): string[] {
  const folders = [path.dirname(file)];
  while (folders.at(-1) !== "." && folders.at(-1) !== "/") folders.push(path.dirname(folders.at(-1)!));
  return folders;
}

export const isTestFile = (file: string): boolean =>
  /(?:^|\/)(?:test|spec|features)\/|_(?:test|spec)\.rb$/.test(file) && !/^app\//.test(file);

export const isHelperFile = (file: string): boolean => /(?:^|\/)helpers\//.test(file) && !isTestFile(file);

export const isView = (file: string): boolean =>
  /(?:^|\/)(?:views|components|cells)\/|\.(?:erb|haml|slim|jbuilder|builder)$/.test(file);
