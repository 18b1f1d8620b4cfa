package subkey

import (
	"strings"
	"testing"
	"time"

	storetypes "cosmossdk.io/store/types"
	"github.com/cosmos/cosmos-sdk/codec/address"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	authtypes "github.com/cosmos/cosmos-sdk/x/auth/types"
)

var now = time.Unix(1_800_000_000, 0)

func newKeeper(unordered bool) (sdk.Context, authkeeper.AccountKeeper) {
	ctx := testutil.DefaultContext(storeKey, storetypes.NewTransientStoreKey("transient"))
	return ctx.WithBlockTime(now), authkeeper.NewAccountKeeper(
		encoding.Codec, runtime.NewKVStoreService(storeKey), authtypes.ProtoBaseAccount, nil,
		address.NewBech32Codec("cosmos"), "cosmos", "", authkeeper.WithUnorderedTransactions(unordered),
	)
}

// expect takes an empty refusal for none.
func expect(t *testing.T, ctx sdk.Context, accounts AccountKeeper, d draft, refusal string) {
	t.Helper()
	account := authtypes.NewBaseAccountWithAddress(d.from)
	err := New(nil, nil, accounts).preventReplay(ctx, d.build(t), account, d.sequence)
	if (err == nil) != (refusal == "") || err != nil && !strings.Contains(err.Error(), refusal) {
		t.Fatalf("wanted %q, got %v", refusal, err)
	}
}

func TestABodyRunsOnceAtAnyTime(t *testing.T) {
	ctx, keeper := newKeeper(true)
	first := draft{from: contractAddress(1), timeout: now.Add(time.Minute)}
	expect(t, ctx, keeper, first, "")
	expect(t, ctx, keeper, draft{from: first.from, timeout: first.timeout, memo: "another"}, "")
	expect(t, ctx, keeper, draft{from: first.from, timeout: first.timeout, gas: 1}, "already used")

	for offset, refusal := range []string{"already used", "already passed", "already passed"} {
		ctx = ctx.WithBlockTime(first.timeout.Add(time.Duration(offset - 1)))
		if err := keeper.RemoveExpiredUnorderedNonces(ctx); err != nil {
			t.Fatal(err)
		}
		expect(t, ctx, keeper, first, refusal)
	}
	if ctx.KVStore(storeKey).Iterator(nil, nil).Valid() {
		t.Fatal("x/auth left a nonce behind")
	}
}

func TestAnUnorderedTransactionNeedsAKeeperThatHasThem(t *testing.T) {
	tx := draft{from: contractAddress(1), timeout: now.Add(time.Minute)}
	ctx, off := newKeeper(false)
	expect(t, ctx, off, tx, "the unordered flag")

	// A chain may pass a keeper with only the two methods of AccountKeeper.
	ctx, on := newKeeper(true)
	expect(t, ctx, struct{ AccountKeeper }{on}, tx, "the unordered flag")
	expect(t, ctx, struct{ AccountKeeper }{on}, draft{from: tx.from}, "")
}
