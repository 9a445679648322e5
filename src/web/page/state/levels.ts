// The meshes of a job's levels. After the first, only the parts that differ are fetched.

import { send } from "../api/client";
import { type Part, readGlb } from "../viewer/glb";

export class LevelMeshes {
  private readonly known = new Map<number, Part[]>();

  constructor(private readonly job: string) {}

  async of(level: number, signal: AbortSignal): Promise<Part[]> {
    const parts = this.known.get(level) ?? (await this.fetch(level, signal));
    this.known.set(level, parts);
    return parts;
  }

  private async fetch(level: number, signal: AbortSignal): Promise<Part[]> {
    const apart = ([other]: [number, Part[]]): number => Math.abs(other - level);
    const [since, before = []] = [...this.known].sort((a, b) => apart(a) - apart(b))[0] ?? [];
    const query = `format=glb&level=${level}${since === undefined ? "" : `&since=${since}`}`;
    const reply = await send(`v1/jobs/${this.job}/result?${query}`, { signal });
    const changed = reply.status === 204 ? [] : await readGlb(await reply.arrayBuffer());
    return [...new Map([...before, ...changed].map((part) => [part.path, part])).values()];
  }
}
