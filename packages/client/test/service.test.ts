import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { test, type TestContext } from "node:test";

import { coins, type Block, type Event, type IndexedTx } from "@cosmjs/stargate";
import { TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";
import { MsgExecuteContract } from "cosmjs-types/cosmwasm/wasm/v1/tx";

import { Account, ed25519Signer, Key, RelayerService } from "../src/index.js";
import type { Coin, ExecuteMsg, Reader, RequestOptions, SignedRequest } from "../src/index.js";
import { readRequest } from "../src/request.js";

const [ACCOUNT, PAYER, HASH] = ["wasm1account", "wasm1payer", "AB".repeat(32)];
const MSG: ExecuteMsg = { execute: { msgs: [] } };
const DONE = { status: "done", tx: HASH, msg_index: 1 };
const NONCE = 7;

/** A body that is a string is sent as it is. */
type Answer = [status: number, body: unknown] | "lost" | "silent";
/** Each route's first answers. The usual one follows. */
type Script = Partial<Record<string, Answer[]>>;

const uatom = (amount: number) => coins(amount, "uatom");
const no = (status: number, code: string, fee?: Coin[]): Answer => [
  status,
  { code, message: "no", fee },
];
const tooLow = (amount: number) => no(400, "fee_too_low", uatom(amount));
const idOf = (signed?: SignedRequest) =>
  createHash("sha256")
    .update(signed?.request ?? "", "base64")
    .digest("hex");

function event(type: string, ...pairs: string[]): Event {
  const attributes = [`_contract_address=${ACCOUNT}`, ...pairs].map((pair) => {
    const [key = "", value = ""] = pair.split("=");
    return { key, value };
  });
  return { type, attributes };
}

const OWN = [
  event("wasm", "by=1", "lane=0", `nonce=${NONCE}`, "msg_index=1"),
  event("instantiate", "msg_index=1"),
];
const FORGED = event("wasm", "action=request_failed", "msg_index=1", "msg_index=2");

/** A transaction whose second message relays `signed`. */
function txWith(signed: SignedRequest | undefined) {
  const messages = [{ prune: {} }, { relay: signed }].map((json) => {
    const call = {
      sender: PAYER,
      contract: ACCOUNT,
      msg: Buffer.from(JSON.stringify(json)),
      funds: [],
    };
    return { typeUrl: MsgExecuteContract.typeUrl, value: MsgExecuteContract.encode(call).finish() };
  });
  const bodyBytes = TxBody.encode(TxBody.fromPartial({ messages })).finish();
  return Uint8Array.from(TxRaw.encode(TxRaw.fromPartial({ bodyBytes })).finish());
}

async function setUp(t: TestContext, script: Script = {}, timeoutMs = 10_000) {
  const seen = { routes: [] as string[], posts: [] as SignedRequest[], dryRuns: [] as Coin[][] };
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const route = request.url?.split("/")[2] ?? "";
      seen.routes.push(route);
      if (route === "relay") seen.posts.push(JSON.parse(body) as SignedRequest);
      const usual: Record<string, Answer> = {
        quote: [200, { fee: uatom(30), relayer: PAYER }],
        relay: [202, { id: idOf(seen.posts.at(-1)) }],
        accounts: [202, { id: idOf(), account: ACCOUNT }],
        requests: [200, DONE],
      };
      const answer = script[route]?.shift() ?? usual[route] ?? no(404, "not_found");
      if (answer === "lost") response.destroy();
      if (typeof answer === "string") return;
      const [status, json] = answer;
      response.writeHead(status).end(typeof json === "string" ? json : JSON.stringify(json));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    server.close().closeAllConnections();
  });

  const node = { nonce: NONCE, code: 0, lag: 0, ranPost: -1 };
  const reader: Reader = {
    getChainId: () => Promise.resolve("test"),
    getBlock: () => Promise.resolve({ header: { time: new Date().toISOString() } } as Block),
    queryContractSmart(_, query: { dry_run?: { fee: Coin[] }; nonce?: object }) {
      if (query.dry_run) seen.dryRuns.push(query.dry_run.fee);
      // It moves, so that a second reading shows.
      if (query.nonce) return Promise.resolve({ nonce: node.nonce++ });
      return Promise.resolve({ charges: [], sub_key_number: 1, lanes: 1 });
    },
  };
  const getTx = (hash: string) => {
    const tx: Partial<IndexedTx> = {
      hash,
      code: node.code,
      events: [...OWN, FORGED],
      tx: txWith(seen.posts.at(node.ranPost)),
    };
    return Promise.resolve(node.lag-- > 0 ? null : (tx as IndexedTx));
  };
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const service = new RelayerService({ getTx }, url, {
    timeoutMs,
    answerTimeoutMs: 1000,
    pollIntervalMs: 2,
  });
  const key = await new Account(reader, ACCOUNT).key(ed25519Signer(randomBytes(32)));
  const send = (options?: RequestOptions) => key.send(service, MSG, options);
  return { ...seen, node, service, key, send };
}

test("the quote is dry-run and signed, and the events are the request's own", async (t) => {
  const { send, key, node, posts, dryRuns } = await setUp(t, {
    requests: [[200, { status: "pending" }]],
  });
  node.lag = 2;
  assert.deepEqual(await send(), { status: "done", tx: { transactionHash: HASH, events: OWN } });
  assert.deepEqual(
    posts.map(readRequest).map(({ fee, relayer }) => [fee, relayer]),
    [[uatom(30), PAYER]],
  );
  assert.deepEqual(dryRuns, [uatom(30)]);
  assert(key instanceof Key && (key.account satisfies Account) instanceof Account);
});

test("the caller's own fee is neither quoted nor raised", async (t) => {
  const { send, routes } = await setUp(t, { relay: [tooLow(40)] });
  await assert.rejects(send({ fee: [] }), { code: "fee_too_low", status: 400, fee: uatom(40) });
  assert.deepEqual(routes, ["relay"]);
});

test("a raised fee is signed with the same nonce, and only once", async (t) => {
  const { send, posts, dryRuns } = await setUp(t, { relay: [tooLow(40)] });
  assert.equal((await send()).status, "done");
  const [first, second] = posts.map(readRequest);
  assert.deepEqual(second, { ...first, nonce: NONCE, fee: uatom(40) });
  assert.deepEqual(dryRuns, [uatom(30), uatom(40)]);

  const greedy = await setUp(t, { relay: [tooLow(40), tooLow(50)] });
  await assert.rejects(greedy.send(), { code: "fee_too_low" });
  assert.equal(greedy.posts.length, 2);
});

test("maxFee and approveFee bound the quote and the raised fee", async (t) => {
  const cases: [RequestOptions, string, number][] = [
    [{ maxFee: uatom(29) }, "fee_too_high", 0],
    [{ maxFee: coins(99, "ustake") }, "fee_too_high", 0],
    [{ maxFee: uatom(30) }, "fee_too_high", 1],
    [{ approveFee: () => false }, "fee_declined", 0],
    [{ approveFee: ([coin]) => Promise.resolve(coin?.amount === "30") }, "fee_declined", 1],
  ];
  for (const [options, code, signatures] of cases) {
    const { send, key } = await setUp(t, { relay: [tooLow(40)] });
    const sign = t.mock.method(key.signer, "sign");
    await assert.rejects(send(options), { name: "RelayerError", code });
    assert.equal(sign.mock.callCount(), signatures);
  }
  const split = await setUp(t, {
    quote: [[200, { fee: [...uatom(20), ...uatom(20)], relayer: PAYER }]],
  });
  await assert.rejects(split.send({ maxFee: uatom(30) }), { code: "fee_too_high" });
});

test("a lost answer is asked again with the same bytes, and polling outlasts a restart", async (t) => {
  const { send, posts } = await setUp(t, {
    relay: ["lost", "silent", no(408, "too_slow"), no(503, "paused"), no(429, "rate_limited")],
    requests: ["lost", [502, "<html>"], no(404, "not_found")],
  });
  assert.equal((await send()).status, "done");
  assert.equal(posts.length, 7);
  for (const post of posts) assert.deepEqual(post, posts[0]);
});

test("a timeout carries the id, and says that the request may still run", async (t) => {
  const pending = Array<Answer>(1000).fill([200, { status: "pending" }]);
  for (const script of [{ relay: ["silent"] }, { requests: pending }, {}] satisfies Script[]) {
    const { service, key, node } = await setUp(t, script, 200);
    node.lag = Infinity;
    const signed = await key.sign(MSG);
    const error = {
      name: "RelayerError",
      code: "timeout",
      id: idOf(signed),
      message: /may still run/,
    };
    await assert.rejects(key.account.relay(service, signed), error);
  }
});

test("the outcome is the node's and not the relayer's, and the account's codes are refusals", async (t) => {
  const failing = await setUp(t, {
    requests: [[200, { ...DONE, status: "failed", message: "poor" }]],
  });
  assert.deepEqual(await failing.send(), {
    status: "done",
    tx: { transactionHash: HASH, events: OWN },
  });

  const cases: [Script, string, string][] = [
    [{ relay: [no(400, "bad_nonce")] }, "RefusalError", "bad_nonce"],
    [{ relay: [no(429, "backed_off")] }, "RelayerError", "backed_off"],
    [
      { requests: [[200, { status: "expired", code: "request_expired" }]] },
      "RefusalError",
      "request_expired",
    ],
    [
      { requests: [[200, { status: "refused", code: "gas_too_high" }]] },
      "RelayerError",
      "gas_too_high",
    ],
  ];
  for (const [script, name, code] of cases) {
    await assert.rejects((await setUp(t, script)).send(), { name, code });
  }
});

test("may_have_run is the relayer's error, with the id, and nothing is signed again", async (t) => {
  const { send, posts } = await setUp(t, {
    requests: [[200, { status: "refused", code: "may_have_run" }]],
  });
  const sent = send();
  await assert.rejects(sent, { name: "RelayerError", code: "may_have_run" });
  await assert.rejects(sent, { id: idOf(posts[0]) });
  assert.equal(posts.length, 1);
});

test("junk, and claims that the node does not bear out, are bad answers", async (t) => {
  const error = { name: "RelayerError", code: "bad_answer" };
  const scripts: Script[] = [
    { quote: [[200, "<html>"]] },
    { quote: [[200, { fee: [{ denom: "uatom", amount: "-1" }], relayer: PAYER }]] },
    { quote: [[200, { fee: [], relayer: "x".repeat(2 << 20) }]] },
    { relay: [[202, { id: idOf() }]] },
    { relay: [[400, { code: "fee_too_low", message: "", fee: 5 }]] },
    { requests: [[200, null]] },
    { requests: [[200, { status: "fine" }]] },
    { requests: [[200, { status: "done" }]] },
    { requests: [[200, { ...DONE, msg_index: 2 }]] },
  ];
  for (const script of scripts) await assert.rejects((await setUp(t, script)).send(), error);

  const { send, service, node } = await setUp(t, { info: [[200, { chain_id: 1 }]] });
  node.code = 5;
  await assert.rejects(send(), error);
  await assert.rejects(service.info(), error);
});

test("another request with the same nonce does not pass for this one", async (t) => {
  const { key, node, service } = await setUp(t);
  await service.submit(ACCOUNT, await key.sign(MSG));
  [node.nonce, node.ranPost] = [NONCE, 0];
  const revocation = await key.sign({ revoke_limited_keys: {} });
  await assert.rejects(key.account.relay(service, revocation), { code: "bad_answer" });
});

test("info is read, and createAccount gives an address that the node saw created", async (t) => {
  const info = {
    chain_id: "test",
    relayers: [PAYER],
    registry: "wasm1registry",
    fee_denoms: ["uatom"],
    fee_prices: ["0.1uatom"],
    creates_accounts: true,
    limits: { max_batch: 50 },
  };
  const { service, key } = await setUp(t, {
    info: [[200, info]],
    accounts: [[202, { id: idOf(), account: "wasm1other" }]],
  });
  assert.deepEqual(await service.info(), info);
  await assert.rejects(service.createAccount(key.signer.credential), { code: "bad_answer" });
  assert.equal(await service.createAccount(key.signer.credential), ACCOUNT);
});
