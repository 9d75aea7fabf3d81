/** Where `now` lacks something of `released`. Objects may gain members, and lists items if `listsMayGrow`. */
export function missingFrom(now, released, { path = "", listsMayGrow = false } = {}): string[] {
  const isObject = (value) => typeof value === "object" && value !== null;
  if (!isObject(released) || !isObject(now) || Array.isArray(released) !== Array.isArray(now))
    return now === released ? [] : [`${path}: was ${JSON.stringify(released)}, is ${JSON.stringify(now)}`];
  if (Array.isArray(released) && !listsMayGrow && now.length !== released.length)
    return [`${path}: had ${released.length} items, has ${now.length}`];
  return Object.keys(released).flatMap((key) =>
    missingFrom(now[key], released[key], { path: path ? `${path}.${key}` : key, listsMayGrow }),
  );
}

/** The names that `now` has lost, each as a sentence about `what`. */
export const gone = (what: string, released: string[], now: string[]) =>
  released.filter((name) => !now.includes(name)).map((name) => `${what} ${name} is gone`);

/** Compares the members that `released` has, and reports those that `now` has lost. */
export function eachMember(what: string, released = {}, now = {}, compare): string[] {
  return Object.entries(released).flatMap(([name, member]) =>
    Object.hasOwn(now, name) ? compare(member, now[name], `${what} ${name}`) : [`${what} ${name} is gone`],
  );
}
