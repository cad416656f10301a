/* eslint-disable @typescript-eslint/no-explicit-any -- a patch stands in for natives of every signature */
type AnyFunction = (...args: any[]) => any;
type Method<Owner, Key extends keyof Owner> = Extract<Owner[Key], AnyFunction>;

/** Replaces a method, if this browser has it. The replacement gets the original, already bound. Returns an undo function. */
export function patchMethod<Owner extends object, Key extends keyof Owner>(
  owner: Owner | undefined,
  key: Key,
  replacement: (
    self: Owner,
    original: Method<Owner, Key>,
    ...args: Parameters<Method<Owner, Key>>
  ) => unknown,
): () => void {
  const original = owner?.[key];
  if (!owner || typeof original !== 'function') return () => {};
  // A proxy keeps the name, the length and the "[native code]" that libraries look for.
  const patched = new Proxy(original, {
    apply: (target, self: Owner, args: Parameters<Method<Owner, Key>>) =>
      replacement(self, target.bind(self) as Method<Owner, Key>, ...args),
  });
  owner[key] = patched;
  // Leave the method alone if the page has wrapped it since.
  return () => void (owner[key] === patched && (owner[key] = original));
}

export interface Accessor<Owner, Value> {
  get(self: Owner): Value;
  set(self: Owner, value: Value): void;
}

/** The browser's own getter and setter, for use after they have been replaced. */
export function nativeAccessor<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
): Accessor<Owner, Owner[Key]> {
  const { get, set } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
  return { get: (self) => get?.call(self) as Owner[Key], set: (self, value) => set?.call(self, value) };
}

/** Replaces a getter, a setter or both, if this browser has the property. */
export function patchAccessor<Owner extends object, Key extends keyof Owner>(
  owner: Owner | undefined,
  key: Key,
  replacement: Partial<Accessor<Owner, Owner[Key]>>,
): void {
  const descriptor = owner && Object.getOwnPropertyDescriptor(owner, key);
  if (!descriptor) return;
  const { get, set } = replacement;
  if (get) {
    descriptor.get = function (this: Owner) {
      return get(this);
    };
  }
  if (set) {
    descriptor.set = function (this: Owner, value: Owner[Key]) {
      set(this, value);
    };
  }
  Object.defineProperty(owner, key, descriptor);
}

/** Creates a native instance. `prototypeWanted` is the prototype of the class or subclass that the page called. */
type Construct<Instance> = ((...args: unknown[]) => Instance) & { prototypeWanted: object };

/** Replaces a global class, if this browser has it. Subclasses, statics and `instanceof` keep working. */
export function patchConstructor<Instance extends object>(
  name: string,
  replacement: (construct: Construct<Instance>, ...args: any[]) => Instance,
  whenCalled?: () => unknown,
): void {
  const original = globalNamed<new (...args: unknown[]) => Instance>(name);
  if (!original) return;
  const patched = new Proxy(original, {
    construct: (target, args: unknown[], newTarget: AnyFunction) =>
      replacement(
        Object.assign((...actual: unknown[]) => Reflect.construct(target, actual, newTarget) as Instance, {
          prototypeWanted: newTarget.prototype as object,
        }),
        ...args,
      ),
    ...(whenCalled && { apply: whenCalled }),
  });
  Reflect.set(self, name, patched);
  Reflect.set(original.prototype as object, 'constructor', patched);
}

/** An object with methods, for natives that the DOM types lack or that are looked up by name. */
export type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Looks up a dotted path such as `Blob.prototype`. Undefined if this browser lacks it. */
export function globalNamed<Type = Methods>(path: string): NoInfer<Type> | undefined {
  const names = path === '' ? [] : path.split('.');
  return names.reduce<unknown>((owner, name) => (owner as Methods | undefined)?.[name], self) as
    Type | undefined;
}
