const OWN_HOSTS = ["localhost", "127.0.0.1", "::1", "[::1]", "0.0.0.0"];

/**
 * The variables that keep requests to this machine away from a proxy, which Node and most other programs would not do
 * by themselves. Programs differ in which spelling they prefer, so each gets the entries of both.
 * @param {NodeJS.ProcessEnv} env
 * @param {string[]} [hosts] Further names or addresses of this machine.
 * @returns {{ NO_PROXY: string, no_proxy: string }}
 */
export function noProxyFor(env, hosts = []) {
  const given = [env.no_proxy, env.NO_PROXY].flatMap((list) => list?.split(/[,\s]+/) ?? []).filter(Boolean);
  // A star means every host, but only when it stands alone.
  const list = given.includes("*") ? "*" : [...new Set([...given, ...OWN_HOSTS, ...hosts])].join(",");
  return { NO_PROXY: list, no_proxy: list };
}
