package subkey

import sdk "github.com/cosmos/cosmos-sdk/types"

// EndBlocker runs the chain's own end blocker, and then has the registry prune accounts. Nothing
// that a contract does can fail the block.
func (m Module) EndBlocker(stock sdk.EndBlocker) sdk.EndBlocker {
	return func(ctx sdk.Context) (sdk.EndBlock, error) {
		result, err := stock(ctx)
		if err != nil || m.wasm.GetContractInfo(ctx, m.Registry) == nil {
			return result, err
		}
		branch, commit := ctx.CacheContext()
		if _, _, err := m.cappedSudo(branch, m.EndBlockGas, m.Registry, sudoMsg{EndBlock: &struct{}{}}); err != nil {
			ctx.Logger().Error("the Subkey registry's end_block failed", "error", err)
			return result, nil
		}
		commit()
		result.Events = append(result.Events, branch.EventManager().ABCIEvents()...)
		return result, nil
	}
}
