/**
 * Lists each `Interface.member` of a window or worker that can call a script later. `described` are those known from Web
 * IDL, which inspecting an object does not reveal. The function is sent as text, so it can use no imports.
 */
export function survey(described) {
  const found = new Set();
  const isThere = (owner, name) => owner !== undefined && Object.hasOwn(owner, name);
  // Called with the wrong `this`, a member that returns a promise rejects, and any other throws.
  const givesPromise = (native) => {
    try {
      const result = native?.call({});
      result?.catch?.(() => {});
      return result instanceof Promise;
    } catch {
      return false;
    }
  };
  const look = (name, owner) => {
    for (const [member, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      const isMethod = typeof value === 'function' && !/^[A-Z]|^constructor$/.test(member);
      const isEvent = get && /^on[a-z]+$/.test(member) && member !== 'only';
      if (isEvent || (get && member === 'readable') || givesPromise(isMethod ? value : get))
        found.add(`${name}.${member}`);
    }
  };
  const scope = self.constructor.name;
  look(scope, self);
  for (const name of Object.getOwnPropertyNames(self)) {
    const { prototype } = Object.getOwnPropertyDescriptor(self, name).value ?? {};
    // Checking the name skips aliases. JavaScript built-ins have no enumerable members, which skips them too.
    if (prototype?.[Symbol.toStringTag] === name && Object.keys(prototype).length > 0) look(name, prototype);
  }
  for (const entry of described) {
    const [name, member] = entry.split('.');
    const owners = name === scope ? [self] : [self[name], self[name]?.prototype];
    if (member === 'new' ? name in self : owners.some((owner) => isThere(owner, member))) found.add(entry);
  }
  return [...found];
}
