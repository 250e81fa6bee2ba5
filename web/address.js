// The request, in the part of the address that a browser sends to no server:
// #VIEW/JOB?OPTION=VALUE&..., where each option is spelled as its flag.

/** A link holds no value longer than this, since browsers refuse addresses of a few megabytes. */
export const LONGEST = 200_000;

/** Escapes only what would change the meaning of a link, or end it early in a message. */
function encode(text) {
  return encodeURIComponent(text.toWellFormed?.() ?? text)
    .replace(/%(3A|2F|2C)/g, decodeURIComponent)
    .replace(/[()*'!]|[.,:]$/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function write(view, job, settings) {
  const pairs = settings.map(([name, value]) => (value === true ? name : `${name}=${encode(value)}`));
  return `#${view}/${job}?${pairs.join("&")}`;
}

/** `settings` is null if the address names only a view. A plus sign is itself, as in a formula. */
export function read(hash) {
  const [, view, job, query] = hash.match(/^#?([^/?]*)\/?([^?]*)(?:\?(.*))?$/s);
  const setting = (pair) => {
    const [, name, value] = pair.match(/^([^=]*)(?:=(.*))?$/s);
    return [decode(name), value === undefined ? true : decode(value)];
  };
  return { view, job, settings: query?.split("&").filter(Boolean).map(setting) ?? null };
}
