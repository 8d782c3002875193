import { render } from "preact";
import "./styles/base.css";
import "./styles/shell.css";
import "./styles/controls.css";
import "./styles/content.css";
import { counterRoutes } from "./counter/routes";
import { officeRoutes } from "./office/routes";
import { App } from "./shell/App";

render(<App routes={[...counterRoutes, ...officeRoutes]} />, document.getElementById("app")!);
