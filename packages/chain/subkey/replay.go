package subkey

import (
	"crypto/sha256"
	"slices"
	"time"

	errorsmod "cosmossdk.io/errors"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/address"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
)

// nonceKeeper is what x/auth's keeper has for unordered transactions. It is apart from
// AccountKeeper, so that a keeper without it still serves.
type nonceKeeper interface {
	UnorderedTransactionsEnabled() bool
	TryAddUnorderedNonce(ctx sdk.Context, sender []byte, timeout time.Time) error
}

// preventReplay uses up the sequence or the unordered nonce. A refusal by the account undoes that.
func (m Module) preventReplay(ctx sdk.Context, tx sdk.Tx, account sdk.AccountI, sequence uint64) error {
	if unordered, ok := asUnordered(tx); ok {
		return m.useNonce(ctx, unordered, account.GetAddress(), sequence)
	}
	if sequence != account.GetSequence() {
		// In the SDK's own words, which clients look for.
		return errorsmod.Wrapf(sdkerrors.ErrWrongSequence,
			"account sequence mismatch, expected %d, got %d", account.GetSequence(), sequence)
	}
	emitSequence(ctx, account)
	if err := account.SetSequence(sequence + 1); err != nil {
		return err
	}
	m.accounts.SetAccount(ctx, account)
	return nil
}

func asUnordered(tx sdk.Tx) (sdk.TxWithUnordered, bool) {
	unordered, ok := tx.(sdk.TxWithUnordered)
	return unordered, ok && unordered.GetUnordered()
}

// useNonce has the checks of the SDK's SigVerificationDecorator, which keeps its own private.
func (m Module) useNonce(ctx sdk.Context, tx sdk.TxWithUnordered, account sdk.AccAddress, sequence uint64) error {
	nonces, ok := m.accounts.(nonceKeeper)
	if !ok || !nonces.UnorderedTransactionsEnabled() {
		return unsupported("the unordered flag on this chain")
	}
	invalid := sdkerrors.ErrInvalidRequest
	timeout := tx.GetTimeoutTimeStamp()
	switch {
	case timeout.IsZero() || timeout.Unix() == 0:
		// The TypeScript client knows by these words that a chain has unordered transactions.
		return invalid.Wrap("unordered transaction must have timeout_timestamp set")
	case !timeout.After(ctx.BlockTime()):
		// x/auth has already forgotten a nonce whose timeout is this block's very time.
		return invalid.Wrap("unordered transaction has a timeout_timestamp that has already passed")
	case timeout.After(ctx.BlockTime().Add(m.maxUnorderedTimeout)):
		return invalid.Wrapf("unordered tx ttl exceeds %s", m.maxUnorderedTimeout)
	case sequence != 0:
		return invalid.Wrap("sequence is not allowed for unordered transactions")
	}
	sender, err := unorderedSender(tx, account)
	if err != nil {
		return err
	}
	ctx.GasMeter().ConsumeGas(ante.DefaultUnorderedTxGasCost, "unordered tx")
	// A simulation's write is discarded too, and without it the estimate would be too low.
	if err := nonces.TryAddUnorderedNonce(ctx, sender, timeout); err != nil {
		return invalid.Wrapf("failed to add unordered nonce: %s", err)
	}
	return nil
}

// unorderedSender is whose nonce a timeout is. If that were the account, any key could void
// another's transaction by copying its timeout. If it were the key, a transaction would run again
// once its signer had a new key number. The fee is left out, so that raising it runs nothing twice.
func unorderedSender(tx sdk.Tx, account sdk.AccAddress) (sdk.AccAddress, error) {
	decoded, ok := tx.(interface{ GetProtoTx() *txtypes.Tx })
	if !ok {
		return nil, sdkerrors.ErrTxDecode
	}
	body, err := decoded.GetProtoTx().Body.Marshal()
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256(body)
	return address.Hash("subkey/unordered", slices.Concat(account, hash[:])), nil
}
