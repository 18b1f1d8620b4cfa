package subkey

import (
	errorsmod "cosmossdk.io/errors"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	sdkerrors "github.com/cosmos/cosmos-sdk/types/errors"
	"github.com/cosmos/cosmos-sdk/types/mempool"
	txtypes "github.com/cosmos/cosmos-sdk/types/tx"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
)

func unsupported(what string) error {
	return errorsmod.Wrapf(sdkerrors.ErrNotSupported, "a Subkey account takes no transaction with %s", what)
}

// readTx checks a transaction's form, and returns what the account is asked about, and the sequence.
func readTx(ctx sdk.Context, tx sdk.Tx, account sdk.AccountI, simulate bool) (*beforeTx, uint64, error) {
	var raw txtypes.TxRaw
	var authInfo txtypes.AuthInfo
	if raw.Unmarshal(ctx.TxBytes()) != nil || authInfo.Unmarshal(raw.AuthInfoBytes) != nil {
		return nil, 0, sdkerrors.ErrTxDecode
	}
	if len(authInfo.SignerInfos) != 1 || len(raw.Signatures) != 1 {
		return nil, 0, unsupported("several signers")
	}
	signer := authInfo.SignerInfos[0]
	if err := checkSigner(signer, simulate); err != nil {
		return nil, 0, err
	}
	// Clients simulate with an empty public key.
	if !simulate && !hasKeyAddress(tx) {
		return nil, 0, unsupported("a malformed public key")
	}

	// The key's signature covers the chain id and the account number through these bytes.
	signBytes, err := (&txtypes.SignDoc{
		BodyBytes:     raw.BodyBytes,
		AuthInfoBytes: raw.AuthInfoBytes,
		ChainId:       ctx.ChainID(),
		AccountNumber: account.GetAccountNumber(),
	}).Marshal()
	if err != nil {
		return nil, 0, err
	}
	request := &beforeTx{TxBytes: signBytes, CredBytes: raw.Signatures[0], Simulate: simulate, CarriesPending: true}
	for _, msg := range tx.GetMsgs() {
		// Encoded anew, so that the account sees each message as the chain has read it.
		packed, err := codectypes.NewAnyWithValue(msg)
		if err != nil {
			return nil, 0, err
		}
		request.Msgs = append(request.Msgs, txMsg{TypeURL: packed.TypeUrl, Value: packed.Value})
	}
	return request, signer.Sequence, nil
}

func checkSigner(signer *txtypes.SignerInfo, simulate bool) error {
	if signer.PublicKey == nil {
		return unsupported("no public key")
	}
	mode := signer.ModeInfo.GetSingle().GetMode()
	// Clients leave the mode open when they simulate.
	isOpen := simulate && mode == signing.SignMode_SIGN_MODE_UNSPECIFIED
	if mode != signing.SignMode_SIGN_MODE_DIRECT && !isOpen {
		return unsupported("a sign mode other than SIGN_MODE_DIRECT")
	}
	return nil
}

// hasKeyAddress tries what an app-side mempool does with each transaction of a block. That panics
// on a key of the wrong length, so nodes with such a mempool would disagree with the others.
func hasKeyAddress(tx sdk.Tx) (ok bool) {
	defer func() { ok = recover() == nil && ok }()
	_, err := mempool.NewDefaultSignerExtractionAdapter().GetSigners(tx)
	return err == nil
}
