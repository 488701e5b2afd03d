import { memoize } from "../../support/collections.js";

/**
 * Something that holds methods: a class's instances, the class itself, or whichever class includes a module.
 * There is one object for each, so owners compare with `===` and serve as keys.
 */
export class Owner {
  /** The instances of a class, or the objects that have a module's methods. */
  static readonly of: (constant: string) => Owner = memoize((constant: string) => new Owner(constant, constant));

  /** Where a `def` at the top level goes. */
  static readonly OBJECT: Owner = Owner.of("Object");

  /** From the spelling of the public API, which `type` gives. */
  static parse(type: string): Owner {
    const [constant = "", ...sides] = type.split(".");
    return sides.reduce((owner, side) => (side === "host" ? owner.host : owner.singleton), Owner.of(constant));
  }

  #singleton: Owner | undefined;
  #host: Owner | undefined;

  private constructor(
    /** The class or module in whose bodies it is declared. */
    readonly constant: string,
    /** `Order`, `Order.class` or `Sluggable.host`. */
    readonly type: string,
    /** Where `attr_accessor` and `include` put their methods when they are called on it. */
    readonly instanceSide?: Owner,
  ) {}

  /** What holds its class methods. */
  get singleton(): Owner {
    return (this.#singleton ??= new Owner(this.constant, `${this.type}.class`, this));
  }

  /** The instances of the class or module in whose bodies it is declared. */
  get instances(): Owner {
    return this.instanceSide?.instances ?? this;
  }

  /** Whichever class includes its module. */
  get host(): Owner {
    if (this.instanceSide) return this.instances.host;
    return (this.#host ??= new Owner(this.constant, `${this.constant}.host`, this));
  }

  get isClassLevel(): boolean {
    return this.instanceSide !== undefined;
  }

  get isHost(): boolean {
    return this.isClassLevel && this === this.host;
  }

  /** The same side of another class: for `Order.class` and `Base`, that is `Base.class`. */
  sideOf(other: Owner): Owner {
    if (!this.instanceSide) return other;
    return this.isHost ? other.host : this.instanceSide.sideOf(other).singleton;
  }
}
