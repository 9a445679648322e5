// Khronos's validator, on every kind of GLB that the service gives.

import assert from "node:assert/strict";
import validator from "gltf-validator";

const SHEET = "o sheet\nv 0 0 0\nv 10 0 0\nv 0 10 0\nf 1 2 3\n";

export async function khronosValidatorPassesEveryGlb({ server, actuator }) {
  const jobs = [
    await server.job("actuator.step", actuator, { keep: ["*receptacle*"] }),
    await server.job("sheet.obj", SHEET, { method: "box", output: { format: "glb" } }),
  ];
  for (const { id, model } of jobs) {
    const files = [
      `models/${model}/mesh.glb`,
      `jobs/${id}/result?format=glb`,
      `jobs/${id}/deviation.glb`,
    ];
    for (const path of files) {
      const { issues, info } = await validator.validateBytes(await server.get(`/v1/${path}`));
      const faults = issues.messages.filter(({ severity }) => severity <= 1);
      assert.deepEqual(faults, [], path);
      assert(info.totalTriangleCount > 0, path);
    }
  }
}
