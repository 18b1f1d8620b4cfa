// Draws the page. Whatever comes from the chain goes in as text.

import type { Permission } from "@subkey/client";

import type { Config } from "./config";
import { BOOST_PRICE, METHODS, type Standing } from "./game";

const SQUARES = 24;

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

export function say(text: string, isBad = false): void {
  element("status").textContent = text;
  element("status").classList.toggle("bad", isBad);
}

/** Not `disabled`, which would take the keyboard's focus away at every move. */
export function showBusy(isBusy: boolean): void {
  for (const id of ["connect", "roll", "buy"]) {
    element(id).setAttribute("aria-disabled", String(isBusy));
  }
}

export function showWelcome(): void {
  showSections(false);
}

export function showTable(config: Config, standing: Standing): void {
  const { position, boosted, address, granted, remaining } = standing;
  const texts = {
    position: String(position),
    boost: boosted ? "Doubled" : "Normal",
    allowance: `${remaining} ${config.denom}`,
    price: `A boost costs ${BOOST_PRICE} ${config.denom} and doubles your next move. The relayer's fees count against the allowance too.`,
    account: address,
    key: `Number ${String(granted.sub_key_number)}, ${granted.status}`,
    methods: methodsOf(granted.permission, config.game).join(", ") || "Nothing",
    expires: expiryOf(granted.permission),
  };
  for (const [id, text] of Object.entries(texts)) element(id).textContent = text;
  const manage = new URL(`#/account/${encodeURIComponent(address)}`, config.console);
  element("manage").setAttribute("href", manage.href);
  drawBoard(position);
  showSections(true);
}

function showSections(isPlaying: boolean): void {
  const hadFocus = element(isPlaying ? "welcome" : "table").contains(document.activeElement);
  element("welcome").hidden = isPlaying;
  element("table").hidden = element("grant").hidden = !isPlaying;
  if (hadFocus) element(isPlaying ? "roll" : "connect").focus();
}

/** The track has no end, so the board is the stretch that the player is on. */
function drawBoard(position: number): void {
  const first = position - (position % SQUARES);
  const squares = Array.from({ length: SQUARES }, (_, index) => {
    const [square, number] = [document.createElement("span"), first + index];
    square.textContent = String(number);
    if (number <= position) square.className = number === position ? "here" : "passed";
    return square;
  });
  element("board").replaceChildren(...squares);
}

function methodsOf(permission: Permission, game: string): string[] {
  if (!("limited" in permission)) return "full_access" in permission ? METHODS : [];
  return permission.limited.permissioned_routes.flatMap((route) => {
    if ("call" in route && route.call.contract === game) return [route.call.method];
    if ("wasm" in route && route.wasm.contract === game) return route.wasm.methods ?? METHODS;
    return "call" in route && route.call.contract === game ? [route.call.method] : [];
  });
}

function expiryOf(permission: Permission): string {
  const expires = "limited" in permission ? permission.limited.expires : undefined;
  if (!expires || "never" in expires) return "Never";
  if ("at_height" in expires) return `At block ${String(expires.at_height)}`;
  const date = new Date(Number(BigInt(expires.at_time) / 1_000_000n));
  return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
