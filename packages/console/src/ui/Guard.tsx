import { Component, type ReactNode } from "react";

import { describe } from "../failure.js";
import { Problem } from "./parts.js";

/** A contract can answer anything, and must not blank more than its own part of the page by it. */
export class Guard extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: describe(error) };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Problem text={`This cannot be shown: ${error}`} /> : this.props.children;
  }
}
