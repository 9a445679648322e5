// The server's patterns, so that the page can show what they match before a job runs.

import { aliases, type Component } from "./outline";

/** A pattern that matches one path. A number in brackets is an index, and needs no escape. */
export function literal(text: string): string {
  return text.replace(/\[\d+\]|[*?{}[\]\\]/g, (found) => (found.length > 1 ? found : `\\${found}`));
}

/** The texts of a component that a pattern is held against, in lower case. */
export function spellings(component: Component): string[] {
  const { name, path } = component;
  const tails = [path.indexOf("/"), path.lastIndexOf("/")].map((at) => path.slice(at + 1));
  return [name, path, ...tails, ...aliases(component)].map((text) => text.toLowerCase());
}

export function matcher(pattern: string): (text: string) => boolean {
  const lowerCase = pattern.toLowerCase();
  if (literal(lowerCase) === lowerCase) return (text) => text === lowerCase;
  const expression = compiled(lowerCase);
  return (text) => text === lowerCase || expression?.test(text) === true;
}

/** Undefined for a text such as `bolt {M4`, which is no pattern but may be a name. */
function compiled(pattern: string): RegExp | undefined {
  const plain = (text: string): string => text.replace(/[^\w\s]/g, "\\$&");
  let braces = 0;
  const source = pattern.replace(/\\.|\[\d+\]|\[!?[^\]]+\]|\*+|./gs, (token) => {
    if (token.startsWith("\\")) return plain(token.slice(1));
    if (token.startsWith("*")) return ".*";
    if (token === "?") return ".";
    if (token === "{") braces += 1;
    if (token === "{") return "(?:";
    if (token === "," && braces > 0) return "|";
    if (token === "}") braces -= 1;
    if (token === "}") return ")";
    const isClass = token.length > 2 && !/^\[\d+\]$/.test(token);
    return isClass ? token.replace(/^\[!/, "[^") : plain(token);
  });
  try {
    return new RegExp(`^${source}$`, "s");
  } catch {
    return undefined;
  }
}
