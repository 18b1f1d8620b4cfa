package subkey

import (
	errorsmod "cosmossdk.io/errors"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
)

func unsupported(what string) error {
	return errorsmod.Wrapf(sdkerrors.ErrNotSupported, "a Subkey account takes no transaction with %s", what)
}

// readTx checks a transaction's form and sequence, and returns what the account is asked about.
func readTx(ctx sdk.Context, tx sdk.Tx, account sdk.AccountI, simulate bool) (*beforeTx, error) {
	if unordered, ok := tx.(sdk.TxWithUnordered); ok && unordered.GetUnordered() {
		return nil, unsupported("the unordered flag")
	}
	var raw txtypes.TxRaw
	var authInfo txtypes.AuthInfo
	if raw.Unmarshal(ctx.TxBytes()) != nil || authInfo.Unmarshal(raw.AuthInfoBytes) != nil {
		return nil, sdkerrors.ErrTxDecode
	}
	if len(authInfo.SignerInfos) != 1 || len(raw.Signatures) != 1 {
		return nil, unsupported("several signers")
	}
	if err := checkSigner(authInfo.SignerInfos[0], account, simulate); err != nil {
		return nil, err
	}

	// The key's signature covers the chain id and the account number through these bytes.
	signBytes, err := (&txtypes.SignDoc{
		BodyBytes:     raw.BodyBytes,
		AuthInfoBytes: raw.AuthInfoBytes,
		ChainId:       ctx.ChainID(),
		AccountNumber: account.GetAccountNumber(),
	}).Marshal()
	if err != nil {
		return nil, err
	}
	request := &beforeTx{TxBytes: signBytes, CredBytes: raw.Signatures[0], Simulate: simulate, CarriesPending: true}
	for _, msg := range tx.GetMsgs() {
		// Encoded anew, so that the account sees each message as the chain has read it.
		packed, err := codectypes.NewAnyWithValue(msg)
		if err != nil {
			return nil, err
		}
		request.Msgs = append(request.Msgs, txMsg{TypeURL: packed.TypeUrl, Value: packed.Value})
	}
	return request, nil
}

func checkSigner(signer *txtypes.SignerInfo, account sdk.AccountI, simulate bool) error {
	if signer.PublicKey == nil {
		return unsupported("no public key")
	}
	mode := signer.ModeInfo.GetSingle().GetMode()
	// Clients leave the mode open when they simulate.
	isOpen := simulate && mode == signing.SignMode_SIGN_MODE_UNSPECIFIED
	if mode != signing.SignMode_SIGN_MODE_DIRECT && !isOpen {
		return unsupported("a sign mode other than SIGN_MODE_DIRECT")
	}
	if signer.Sequence != account.GetSequence() {
		// In the SDK's own words, which clients look for.
		return errorsmod.Wrapf(sdkerrors.ErrWrongSequence,
			"account sequence mismatch, expected %d, got %d", account.GetSequence(), signer.Sequence)
	}
	return nil
}
