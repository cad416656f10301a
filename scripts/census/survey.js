/**
 * Runs in a window or a worker, so it can use nothing from outside itself. Lists each `Interface.member` there that can
 * call a script later. `described` are those that Web IDL says can, which looking at an object does not show.
 */
export function survey(described) {
  const found = new Set();
  const isThere = (owner, name) => owner !== undefined && Object.hasOwn(owner, name);
  // Given the wrong `this`, what answers with a promise rejects, and all else throws.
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
    // An interface of the web names itself, which leaves out aliases. The language's own have no enumerable members.
    if (prototype?.[Symbol.toStringTag] === name && Object.keys(prototype).length > 0) look(name, prototype);
  }
  for (const entry of described) {
    const [name, member] = entry.split('.');
    const owners = name === scope ? [self] : [self[name], self[name]?.prototype];
    if (member === 'new' ? name in self : owners.some((owner) => isThere(owner, member))) found.add(entry);
  }
  return [...found];
}
