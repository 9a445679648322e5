// Keeping, removing and locking components. The parameters are the only record of it.

import type { Params, Rule } from "../api/types";
import type { Component, Outline } from "./outline";
import { literal, matcher, spellings } from "./patterns";

export const MARKS = ["keep", "remove", "lock"] as const;
export type Mark = (typeof MARKS)[number];

function listOf<T>(value: T[] | undefined): T[] {
  // The parameters may have been typed as JSON, and are checked only by the server.
  return Array.isArray(value) ? value : [];
}

export function patternsOf(params: Params, mark: Mark): string[] {
  const locks = listOf(params.rules).filter((rule) => rule?.lock);
  const patterns = mark === "lock" ? locks.map((rule) => rule.match) : listOf(params[mark]);
  return patterns.filter((pattern) => typeof pattern === "string");
}

export function withPatterns(params: Params, mark: Mark, patterns: string[]): Params {
  const unique = [...new Set(patterns)];
  if (mark !== "lock") return { ...params, [mark]: unique.length ? unique : undefined };
  // The first rule that matches applies, so locks go first.
  const locks = unique.map((match): Rule => ({ match, lock: true }));
  const rules = [...locks, ...listOf(params.rules).filter((rule) => !rule?.lock)];
  return { ...params, rules: rules.length ? rules : undefined };
}

/** The components that a pattern names, without those that it matches only through their parent. */
function named(outline: Outline, texts: string[][], pattern: string): Component[] {
  const fits = matcher(pattern);
  const matches = texts.map((spelt) => spelt.some(fits));
  return outline.all.filter(
    ({ index, parent, name }) =>
      matches[index] && (!parent || !matches[parent.index] || fits(name.toLowerCase())),
  );
}

/** Each component's own mark. */
export function marksOf(outline: Outline, params: Params): Map<Component, Mark> {
  const [marks, texts] = [new Map<Component, Mark>(), outline.all.map(spellings)];
  for (const mark of [...MARKS].reverse()) {
    for (const pattern of patternsOf(params, mark)) {
      for (const component of named(outline, texts, pattern)) marks.set(component, mark);
    }
  }
  return marks;
}

/** Gives a component one mark, or none. A pattern that names it gives way to its other matches. */
export function withMark(
  outline: Outline,
  params: Params,
  component: Component,
  wanted: Mark | undefined,
): Params {
  const texts = outline.all.map(spellings);
  return MARKS.reduce((changed, mark) => {
    const patterns = patternsOf(changed, mark).flatMap((pattern) => {
      const all = named(outline, texts, pattern);
      if (!all.includes(component)) return [pattern];
      return all.filter((each) => each !== component).map((each) => literal(each.path));
    });
    if (mark === wanted) patterns.push(literal(component.path));
    return withPatterns(changed, mark, patterns);
  }, params);
}
