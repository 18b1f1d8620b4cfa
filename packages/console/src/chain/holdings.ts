// What an account has of the assets and contracts that a permission names.

import type { Coin, Permission } from "@subkey/client";

import type { Holdings } from "../explain.js";
import { field } from "../unknown.js";
import { balancesOf, orNothing, type Connection } from "./connection.js";

const MAX_TOKENS = 20;
const TOKEN_PREFIX = "cw20:";
/** Every cw20 answers the first, and every cw721 the second. */
const ASSET_QUERIES = [{ token_info: {} }, { num_tokens: {} }];

/** The balance of each cw20 token that these list, but for a contract that does not answer as one. */
export async function tokensOf(
  { client }: Connection,
  address: string,
  permissions: Permission[],
): Promise<Coin[]> {
  const allowances = permissions.flatMap(
    (permission) => ("limited" in permission && permission.limited.daily_spendable_allowance) || [],
  );
  const tokens = allowances.filter(({ denom }) => denom.startsWith(TOKEN_PREFIX));
  const denoms = new Set(tokens.map(({ denom }) => denom.toLowerCase()));
  const ask = async (denom: string): Promise<Coin[]> => {
    const answer: unknown = await client
      .queryContractSmart(denom.slice(TOKEN_PREFIX.length), { balance: { address } })
      .catch(orNothing);
    const amount = field(answer, "balance");
    return typeof amount === "string" && /^(0|[1-9]\d{0,38})$/.test(amount)
      ? [{ denom, amount }]
      : [];
  };
  return (await Promise.all([...denoms].slice(0, MAX_TOKENS).map(ask))).flat();
}

/** The account bounds the routes, and a link's permission has been checked as it would. */
async function assetContracts({ client }: Connection, permission: Permission): Promise<string[]> {
  const routes = "limited" in permission ? permission.limited.permissioned_routes : [];
  const called = routes.flatMap((it) => ("call" in it ? it.call.contract.toLowerCase() : []));
  const probe = async (contract: string): Promise<string[]> => {
    const answers: unknown[] = await Promise.all(
      ASSET_QUERIES.map((query) => client.queryContractSmart(contract, query).catch(orNothing)),
    );
    return answers.some((answer) => answer !== undefined) ? [contract] : [];
  };
  return (await Promise.all([...new Set(called)].map(probe))).flat();
}

/** `coins` are the account's bank balances, which the caller has already. */
export async function loadHoldings(
  connection: Connection,
  account: { address: string; coins: Coin[]; wallet: string | undefined },
  permission: Permission,
): Promise<Holdings> {
  const { address, coins, wallet } = account;
  const [tokens, walletCoins, walletTokens, asset_contracts] = await Promise.all([
    tokensOf(connection, address, [permission]),
    wallet ? balancesOf(connection, wallet) : [],
    wallet ? tokensOf(connection, wallet, [permission]) : [],
    assetContracts(connection, permission),
  ]);
  return {
    balances: [...coins, ...tokens],
    wallet_balances: [...walletCoins, ...walletTokens],
    asset_contracts,
  };
}
