import "./style.css";

import { createRoot } from "react-dom/client";

import explainUrl from "../generated/explain.wasm?url";
import { App, Frame } from "./App.js";
import { loadConfig } from "./config.js";
import { loadExplain } from "./explain.js";
import { describe } from "./failure.js";
import { Loading, Problem } from "./ui/parts.js";

const root = createRoot(document.getElementById("root") ?? document.body);

async function start(): Promise<void> {
  // A page around it could hide or move what the user is agreeing to.
  if (window.top !== window.self)
    throw new Error("The console does not work inside a frame. Open it in a tab of its own.");
  root.render(
    <Frame>
      <Loading>Loading…</Loading>
    </Frame>,
  );
  const wasm = fetch(explainUrl).then((answer) => answer.arrayBuffer());
  const [chains, explainer] = await Promise.all([loadConfig(), wasm.then(loadExplain)]);
  root.render(<App chains={chains} explainer={explainer} />);
}

start().catch((error: unknown) => {
  root.render(
    <Frame>
      <h1>The console cannot start</h1>
      <Problem text={describe(error)} />
    </Frame>,
  );
});
