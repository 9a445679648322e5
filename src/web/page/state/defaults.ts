// A job gives its parameters with every default filled in. The page shows only what was chosen.

import { json } from "../api/client";
import type { Params } from "../api/types";

type Fields = Record<string, unknown>;

interface Contract {
  components: { schemas: { Params: { properties: Record<string, { default?: unknown }> } } };
}

let defaults: Fields | undefined;

export async function withoutDefaults(params: Params): Promise<Params> {
  if (!defaults) {
    const { properties } = (await json<Contract>("openapi.json")).components.schemas.Params;
    defaults = Object.fromEntries(
      Object.entries(properties).map(([key, field]) => [key, field.default ?? null]),
    );
  }
  return difference(params as Fields, defaults);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function difference(given: Fields, usual: Fields): Fields {
  const chosen = Object.entries(given).flatMap(([key, value]) => {
    const standard = usual[key];
    if (!isObject(value) || !isObject(standard)) {
      return JSON.stringify(value) === JSON.stringify(standard) ? [] : [[key, value]];
    }
    const inner = difference(value, standard);
    return Object.keys(inner).length ? [[key, inner]] : [];
  });
  return Object.fromEntries(chosen);
}
