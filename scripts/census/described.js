import idl from '@webref/idl';

/** JavaScript built-ins, which Web IDL does not describe. */
const LANGUAGE = ['Atomics.waitAsync', 'FinalizationRegistry.new'];

/**
 * Each `Interface.member` that, according to Web IDL, takes a callback or returns a promise or a stream.
 * A constructor is listed as `new`.
 */
export async function describedMembers() {
  const definitions = Object.values(await idl.parseAll()).flat();
  const byName = groupByName(definitions);
  const namesIn = ({ idlType }) =>
    typeof idlType === 'string' ? [idlType] : [idlType ?? []].flat().flatMap(namesIn);
  const holdsCallback = (type, seen = new Set()) =>
    namesIn(type).some((name) => {
      if (seen.has(name)) return false;
      seen.add(name);
      return (byName.get(name) ?? []).some(
        (each) =>
          each.type.startsWith('callback') ||
          (each.type === 'typedef' && holdsCallback(each, seen)) ||
          (each.type === 'dictionary' && each.members.some((member) => holdsCallback(member, seen))),
      );
    });
  const callsLater = (member) =>
    member.idlType?.generic === 'Promise' ||
    member.arguments?.some((argument) => holdsCallback(argument)) ||
    namesIn(member).includes('ReadableStream');

  const includers = (mixin) =>
    definitions.filter(({ includes }) => includes === mixin).map(({ target }) => target);
  const found = definitions.flatMap(({ type, name, members }) => {
    if (!/^(interface|namespace)/.test(type)) return [];
    const owners = type === 'interface mixin' ? includers(name) : [name];
    const names = members.flatMap((member) => {
      if (member.type === 'async_iterable' || member.async) return ['entries', 'keys', 'values'];
      return callsLater(member) ? [member.name || 'new'] : [];
    });
    return owners.flatMap((owner) => names.map((each) => `${owner}.${each}`));
  });
  return [...new Set([...found, ...LANGUAGE])];
}

function groupByName(definitions) {
  const groups = new Map();
  for (const each of definitions) groups.set(each.name, [...(groups.get(each.name) ?? []), each]);
  return groups;
}
