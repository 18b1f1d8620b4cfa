package subkey

import (
	"encoding/json"

	errorsmod "cosmossdk.io/errors"
	storetypes "cosmossdk.io/store/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
)

type sudoMsg struct {
	BeforeTx *beforeTx `json:"before_tx,omitempty"`
	AfterTx  *afterTx  `json:"after_tx,omitempty"`
	EndBlock *struct{} `json:"end_block,omitempty"`
	SweepOne *sweepOne `json:"sweep_one,omitempty"`
}

type sweepOne struct {
	Skip bool `json:"skip"`
}

type beforeTx struct {
	Msgs      []txMsg `json:"msgs"`
	TxBytes   []byte  `json:"tx_bytes"`
	CredBytes []byte  `json:"cred_bytes,omitempty"`
	Simulate  bool    `json:"simulate"`
	// CarriesPending promises that after_tx gets the Pending of the response.
	CarriesPending bool `json:"carries_pending"`
}

type txMsg struct {
	TypeURL string `json:"type_url"`
	Value   []byte `json:"value"`
}

type beforeTxResponse struct {
	// NeedsAfterTx is a pointer so that a missing answer is not taken for a no.
	NeedsAfterTx *bool  `json:"needs_after_tx"`
	Pending      []byte `json:"pending"`
	SkippedGas   uint64 `json:"skipped_gas"`
}

type afterTx struct {
	Simulate bool   `json:"simulate"`
	Pending  []byte `json:"pending"`
}

func (m Module) sudo(ctx sdk.Context, contract sdk.AccAddress, msg sudoMsg) ([]byte, error) {
	encoded, err := json.Marshal(msg)
	if err != nil {
		return nil, err
	}
	return m.wasm.Sudo(ctx, contract, encoded)
}

// cappedSudo calls a contract on a gas meter of its own, and turns any panic into an error. It
// also returns the gas used. The caller must discard the writes if there is an error.
func (m Module) cappedSudo(
	ctx sdk.Context, limit uint64, contract sdk.AccAddress, msg sudoMsg,
) (data []byte, gas uint64, err error) {
	meter := storetypes.NewGasMeter(limit)
	defer func() {
		gas = meter.GasConsumedToLimit()
		switch cause := recover().(type) {
		case nil:
		case storetypes.ErrorOutOfGas:
			err = errorsmod.Wrapf(sdkerrors.ErrOutOfGas, "the hook needs more than %d gas", limit)
		default:
			err = errorsmod.Wrapf(sdkerrors.ErrPanic, "%v", cause)
		}
	}()
	data, err = m.sudo(ctx.WithGasMeter(meter), contract, msg)
	return data, 0, err
}
