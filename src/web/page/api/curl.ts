// The page's request, as a command for a POSIX shell.

import type { Model, Params } from "./types";

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function curlCommand(
  model: Model,
  params: Params,
  options: { withKey: boolean; withFile: boolean },
): string {
  // In curl's -F, quotes keep a name's semicolons and commas from being read as options.
  const file = `file=@"${model.name.replace(/["\\]/g, "\\$&")}"`;
  return [
    `curl ${quoted(new URL("v1/jobs", location.href).href)}`,
    ...(options.withKey ? ['-H "Authorization: Bearer $ALPHASIM_KEY"'] : []),
    "-H 'Prefer: wait=600'",
    `-F ${options.withFile ? quoted(file) : `model=${model.id}`}`,
    `--form-string ${quoted(`params=${JSON.stringify(params)}`)}`,
  ].join(" \\\n  ");
}
