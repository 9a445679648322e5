import { render } from "preact";
import { openAddress } from "./state/actions";
import { App } from "./ui/app";

addEventListener("popstate", openAddress);
openAddress();
render(<App />, document.body);
