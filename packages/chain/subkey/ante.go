package subkey

import (
	"encoding/json"
	"slices"

	errorsmod "cosmossdk.io/errors"
	storetypes "cosmossdk.io/store/types"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
)

// afterTxKey holds, in one transaction's context, an awaitedCall. It is not in the store, so it
// costs no gas and cannot outlive a failed transaction.
type afterTxKey struct{}

type awaitedCall struct {
	account sdk.AccAddress
	msg     afterTx
}

// AnteDecorator stands in for the chain's signature and sequence decorators, and runs them
// unchanged for every signer that is no Subkey account. Put it after the fee is deducted.
//
// A chain that has it must have PostDecorator too, or no message would be counted.
func (m Module) AnteDecorator(signatureChecks ...sdk.AnteDecorator) sdk.AnteDecorator {
	if len(signatureChecks) == 0 {
		panic("subkey: AnteDecorator needs the chain's own signature decorators")
	}
	return anteDecorator{m, sdk.ChainAnteDecorators(signatureChecks...)}
}

type anteDecorator struct {
	Module
	stock sdk.AnteHandler
}

func (d anteDecorator) AnteHandle(
	ctx sdk.Context, tx sdk.Tx, simulate bool, next sdk.AnteHandler,
) (sdk.Context, error) {
	signed, ok := tx.(authsigning.SigVerifiableTx)
	if !ok {
		return ctx, errorsmod.Wrap(sdkerrors.ErrTxDecode, "the transaction has no signers")
	}
	signers, err := signed.GetSigners()
	switch {
	case err != nil:
	case !slices.ContainsFunc(signers, func(signer []byte) bool { return d.serves(ctx, signer) }):
		ctx, err = d.stock(ctx, tx, simulate)
	case len(signers) > 1:
		err = unsupported("several signers")
	default:
		ctx, err = d.authenticate(ctx, tx, signers[0], simulate)
	}
	if err != nil {
		return ctx, err
	}
	return next(ctx, tx, simulate)
}

// serves tells by the chain's own record of who created a contract, which no contract can change.
// The one read is free, so that other signers pay exactly what they did before.
func (m Module) serves(ctx sdk.Context, signer sdk.AccAddress) bool {
	if len(signer) != wasmtypes.ContractAddrLen {
		return false
	}
	info := m.wasm.GetContractInfo(ctx.WithGasMeter(storetypes.NewInfiniteGasMeter()), signer)
	return info != nil && info.Creator == m.Registry.String()
}

func (m Module) authenticate(
	ctx sdk.Context, tx sdk.Tx, address sdk.AccAddress, simulate bool,
) (sdk.Context, error) {
	account := m.accounts.GetAccount(ctx, address)
	if account == nil {
		return ctx, errorsmod.Wrap(sdkerrors.ErrUnknownAddress, address.String())
	}
	request, sequence, err := readTx(ctx, tx, account, simulate)
	if err != nil {
		return ctx, err
	}
	if err := m.preventReplay(ctx, tx, account, sequence); err != nil {
		return ctx, err
	}
	emitSignature(ctx, request.CredBytes)

	limit := min(m.BeforeTxGas, ctx.GasMeter().GasRemaining())
	data, gas, err := m.cappedSudo(ctx, limit, address, sudoMsg{BeforeTx: request})
	ctx.GasMeter().ConsumeGas(gas, "subkey before_tx")
	if err != nil {
		return ctx, err
	}
	// An account may have migrated to code that says yes to any sudo without meaning to.
	var response beforeTxResponse
	if json.Unmarshal(data, &response) != nil || response.NeedsAfterTx == nil {
		return ctx, errorsmod.Wrap(sdkerrors.ErrUnauthorized, "before_tx gave no clear answer")
	}
	if simulate {
		ctx.GasMeter().ConsumeGas(response.SkippedGas, "subkey before_tx, as if signed")
	}

	if *response.NeedsAfterTx {
		ctx = ctx.WithValue(afterTxKey{}, awaitedCall{address, afterTx{simulate, response.Pending}})
	}
	return ctx, nil
}

// PostDecorator has the account count a transaction's messages once they have succeeded.
func (m Module) PostDecorator() sdk.PostDecorator {
	return postDecorator{m}
}

type postDecorator struct{ Module }

func (d postDecorator) PostHandle(
	ctx sdk.Context, tx sdk.Tx, simulate, success bool, next sdk.PostHandler,
) (sdk.Context, error) {
	ranMessages := simulate || !onlyChecks(ctx)
	if call, awaits := ctx.Value(afterTxKey{}).(awaitedCall); awaits && success && ranMessages {
		if _, err := d.sudo(ctx, call.account, sudoMsg{AfterTx: &call.msg}); err != nil {
			return ctx, err
		}
	}
	return next(ctx, tx, simulate, success)
}

// onlyChecks is true where the SDK runs no messages, and has kept the ante handler's writes already.
// A failure there would use up a sequence, and could spoil a proposal, with no fee paid.
func onlyChecks(ctx sdk.Context) bool {
	mode := ctx.ExecMode()
	return ctx.IsCheckTx() || mode == sdk.ExecModePrepareProposal || mode == sdk.ExecModeProcessProposal
}
