// One server and one browser for all the scenarios, since starting them takes longest.

import { test } from "node:test";
import * as gltf from "./gltf.js";
import * as simplifying from "./simplifying.js";
import { launch, Server } from "./support.js";
import * as trouble from "./trouble.js";

test("the web page and its files", async (suite) => {
  const server = await new Server().start();
  let browser;
  try {
    browser = await launch();
    const shared = { server, browser, actuator: server.example("actuator") };
    for (const [name, scenario] of [simplifying, trouble, gltf].flatMap(Object.entries)) {
      if (name.includes(process.env.ONLY ?? "")) await suite.test(name, () => scenario(shared));
    }
  } finally {
    await browser?.close();
    await server.stop();
  }
});
