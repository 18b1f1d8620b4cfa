package subkey

import (
	"errors"
	"testing"

	storetypes "cosmossdk.io/store/types"
	"github.com/cosmos/cosmos-sdk/testutil"
	sdk "github.com/cosmos/cosmos-sdk/types"
)

func TestAfterTxRunsOnlyWhereTheMessagesHave(t *testing.T) {
	ctx := testutil.DefaultContext(storeKey, storetypes.NewTransientStoreKey("transient"))
	ctx = ctx.WithValue(afterTxKey{}, awaitedCall{account: sdk.AccAddress{1}})
	refusing := scriptedRegistry(func(sdk.Context) error { return errors.New("refused") })
	post := sdk.ChainPostDecorators(New(sdk.AccAddress{2}, refusing, nil).PostDecorator())
	for name, c := range map[string]struct {
		ctx            sdk.Context
		simulate, runs bool
	}{
		"a block":            {ctx.WithExecMode(sdk.ExecModeFinalize), false, true},
		"no mode":            {ctx, false, true},
		"a simulation":       {ctx.WithIsCheckTx(true), true, true},
		"a check":            {ctx.WithIsCheckTx(true), false, false},
		"a proposal":         {ctx.WithExecMode(sdk.ExecModePrepareProposal), false, false},
		"another's proposal": {ctx.WithExecMode(sdk.ExecModeProcessProposal), false, false},
	} {
		if _, err := post(c.ctx, nil, c.simulate, true); (err != nil) != c.runs {
			t.Errorf("%s: %v", name, err)
		}
	}
}
