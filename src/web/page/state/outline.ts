// A model's tree as a list, in which a component is followed by all that is below it.

import type { ComponentReport, Labels, TreeNode } from "../api/types";

export interface Component extends Labels {
  name: string;
  path: string;
  faces: number;
  depth: number;
  parent: Component | undefined;
  children: Component[];
  /** Where it stands in the list, and where what is below it ends. */
  index: number;
  end: number;
}

export class Outline {
  readonly all: Component[] = [];
  readonly byPath = new Map<string, Component>();

  constructor(root?: TreeNode) {
    if (root) this.add(root, undefined);
  }

  private add({ children, ...own }: TreeNode, parent: Component | undefined): Component {
    const [index, depth] = [this.all.length, parent ? parent.depth + 1 : 0];
    const added: Component = { ...own, depth, parent, children: [], index, end: index };
    this.all.push(added);
    this.byPath.set(own.path, added);
    added.children = children.map((child) => this.add(child, added));
    added.end = this.all.length;
    return added;
  }

  /**
   * For each path in a result, the component that it stands for. They differ where siblings of
   * one name were removed, which renumbers the rest, and where an envelope is a part of its own.
   */
  origins(reported: ComponentReport[]): Map<string, Component> {
    const own = new Map(reported.map((each) => [each.path, each]));
    const left = new Set<Component>();
    for (const component of this.all) {
      const fate = nearest(component, (each) => own.get(each.path));
      const isInResult = fate?.path === component.path || fate?.method === "keep";
      if (!isInResult || !fate.metrics.parts_after) continue;
      for (let each: Component | undefined = component; each; each = each.parent) left.add(each);
    }
    const origins = new Map<string, Component>();
    const visit = (component: Component, path: string): void => {
      origins.set(path, component).set(`${path}/${component.name} envelope`, component);
      const namesakes = new Map<string, Component[]>();
      for (const child of component.children.filter((each) => left.has(each))) {
        const same = namesakes.get(child.name) ?? [];
        namesakes.set(child.name, same);
        same.push(child);
      }
      for (const [name, same] of namesakes) {
        same.forEach((child, at) => {
          visit(child, `${path}/${name}${same.length > 1 ? `[${at + 1}]` : ""}`);
        });
      }
    };
    if (this.all[0]) visit(this.all[0], this.all[0].path);
    return origins;
  }
}

/** What else a pattern or a search finds it by. */
export function aliases({ part_number, instance_name }: Labels): string[] {
  // Some exporters put the designator after the name, as in `B2B-XH:J3`.
  const designator = instance_name?.match(/:([a-z]+\d+)$/i)?.[1];
  return [part_number, instance_name, designator].filter((text): text is string => Boolean(text));
}

export function holds(outer: Component, inner: Component): boolean {
  return outer.index <= inner.index && inner.index < outer.end;
}

/** What `find` gives for the component, or else for the nearest one above it. */
export function nearest<T>(
  component: Component | undefined,
  find: (each: Component) => T | undefined,
): T | undefined {
  return component && (find(component) ?? nearest(component.parent, find));
}
