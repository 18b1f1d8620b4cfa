package subkey

import (
	"bytes"
	"testing"
	"time"

	"github.com/cosmos/cosmos-sdk/crypto/keys/secp256k1"
	sdk "github.com/cosmos/cosmos-sdk/types"
	moduletestutil "github.com/cosmos/cosmos-sdk/types/module/testutil"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	"github.com/cosmos/cosmos-sdk/x/auth"
	"github.com/cosmos/cosmos-sdk/x/bank"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
)

var (
	encoding  = moduletestutil.MakeTestEncodingConfig(auth.AppModuleBasic{}, bank.AppModuleBasic{})
	sharedKey = &secp256k1.PubKey{Key: bytes.Repeat([]byte{2}, secp256k1.PubKeySize)}
)

func contractAddress(fill byte) sdk.AccAddress {
	return bytes.Repeat([]byte{fill}, 32)
}

// draft is unordered if it has a timeout. Every one has sharedKey in its signer info.
type draft struct {
	from     sdk.AccAddress
	memo     string
	sequence uint64
	gas      uint64
	timeout  time.Time
}

func (d draft) build(t *testing.T) sdk.Tx {
	t.Helper()
	builder := encoding.TxConfig.NewTxBuilder()
	builder.SetMemo(d.memo)
	builder.SetGasLimit(d.gas)
	builder.SetUnordered(!d.timeout.IsZero())
	builder.SetTimeoutTimestamp(d.timeout)
	data := &signing.SingleSignatureData{SignMode: signing.SignMode_SIGN_MODE_DIRECT, Signature: []byte{1}}
	if err := builder.SetMsgs(banktypes.NewMsgSend(d.from, d.from, nil)); err != nil {
		t.Fatal(err)
	}
	if err := builder.SetSignatures(signing.SignatureV2{PubKey: sharedKey, Data: data, Sequence: d.sequence}); err != nil {
		t.Fatal(err)
	}
	return builder.GetTx()
}
