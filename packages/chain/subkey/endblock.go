package subkey

import sdk "github.com/cosmos/cosmos-sdk/types"

// attempts are tried until one succeeds. A panic in one account undoes the whole sweep, its cursor
// included, so the registry is then led past that account one step a block.
var attempts = []sudoMsg{
	{EndBlock: &struct{}{}},
	{SweepOne: &sweepOne{Skip: false}},
	{SweepOne: &sweepOne{Skip: true}},
}

// EndBlocker runs the chain's own end blocker, and then has the registry prune accounts. Nothing
// that a contract does can fail the block.
func (m Module) EndBlocker(stock sdk.EndBlocker) sdk.EndBlocker {
	return func(ctx sdk.Context) (sdk.EndBlock, error) {
		result, err := stock(ctx)
		if err != nil || m.wasm.GetContractInfo(ctx, m.Registry) == nil {
			return result, err
		}
		for _, msg := range attempts {
			branch, commit := ctx.CacheContext()
			if _, _, err := m.cappedSudo(branch, m.EndBlockGas, m.Registry, msg); err != nil {
				ctx.Logger().Error("the Subkey registry's hook failed", "error", err)
				continue
			}
			commit()
			result.Events = append(result.Events, branch.EventManager().ABCIEvents()...)
			break
		}
		return result, nil
	}
}
