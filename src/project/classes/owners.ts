/**
 * Something that holds methods, named by a string:
 * `Order` for its instances, `Order.class` for the class itself,
 * and `Sluggable.host` for whichever class includes that module.
 */
export type Owner = string;

export const singletonOf = (owner: Owner): Owner => `${owner}.class`;
export const hostOf = (moduleName: string): Owner => `${moduleName}.host`;
export const isClassLevel = (owner: Owner): boolean => owner.includes(".");

/** The class or module in whose bodies an owner is declared. */
export const constantOf = (owner: Owner): string => (isClassLevel(owner) ? owner.slice(0, owner.indexOf(".")) : owner);

/** Where `attr_accessor` and `include` put their methods when they are called on this owner. */
export const instanceSideOf = (owner: Owner): Owner | undefined =>
  isClassLevel(owner) ? owner.slice(0, owner.lastIndexOf(".")) : undefined;
