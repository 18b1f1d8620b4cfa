package subkey

import (
	"context"
	"errors"
	"testing"

	storetypes "cosmossdk.io/store/types"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

var storeKey = storetypes.NewKVStoreKey("wasm")

// scriptedRegistry writes to the store, and then ends as its script says.
type scriptedRegistry func(sdk.Context) error

func (scriptedRegistry) GetContractInfo(context.Context, sdk.AccAddress) *wasmtypes.ContractInfo {
	return &wasmtypes.ContractInfo{}
}

func (script scriptedRegistry) Sudo(ctx context.Context, _ sdk.AccAddress, msg []byte) ([]byte, error) {
	sdkCtx := sdk.UnwrapSDKContext(ctx)
	sdkCtx.KVStore(storeKey).Set([]byte("called"), msg)
	sdkCtx.EventManager().EmitEvent(sdk.NewEvent("pruned"))
	return nil, script(sdkCtx)
}

func TestNoRegistryStopsABlockOrKeepsTheWritesOfAFailure(t *testing.T) {
	for name, script := range map[string]scriptedRegistry{
		"succeeds": func(sdk.Context) error { return nil },
		"errs":     func(sdk.Context) error { return errors.New("broken") },
		"panics":   func(sdk.Context) error { panic("broken") },
		"burns gas": func(ctx sdk.Context) error {
			ctx.GasMeter().ConsumeGas(DefaultEndBlockGas, "loop")
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			ctx := testutil.DefaultContext(storeKey, storetypes.NewTransientStoreKey("transient"))
			stock := func(sdk.Context) (sdk.EndBlock, error) { return sdk.EndBlock{}, nil }
			result, err := New(sdk.AccAddress{1}, script, nil).EndBlocker(stock)(ctx)

			wantWritten, wantEvents := "", 0
			if name == "succeeds" {
				wantWritten, wantEvents = `{"end_block":{}}`, 1
			}
			written := string(ctx.KVStore(storeKey).Get([]byte("called")))
			if err != nil || written != wantWritten || len(result.Events) != wantEvents {
				t.Fatalf("error %v, wrote %q, events %v", err, written, result.Events)
			}
		})
	}
}

func TestAnAccountThatPanicsIsPassedOver(t *testing.T) {
	ctx := testutil.DefaultContext(storeKey, storetypes.NewTransientStoreKey("transient"))
	const skip = `{"sweep_one":{"skip":true}}`
	called := func(ctx sdk.Context) string { return string(ctx.KVStore(storeKey).Get([]byte("called"))) }
	registry := scriptedRegistry(func(ctx sdk.Context) error {
		if called(ctx) != skip {
			panic("integer overflow")
		}
		return nil
	})
	stock := func(sdk.Context) (sdk.EndBlock, error) { return sdk.EndBlock{}, nil }
	if _, err := New(sdk.AccAddress{1}, registry, nil).EndBlocker(stock)(ctx); err != nil || called(ctx) != skip {
		t.Fatalf("error %v, kept %q", err, called(ctx))
	}
}
