package subkey

import (
	"context"

	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	cryptotypes "github.com/cosmos/cosmos-sdk/crypto/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"
	"github.com/cosmos/cosmos-sdk/types/tx/signing"
	authsigning "github.com/cosmos/cosmos-sdk/x/auth/signing"
)

// Mempool makes one of the SDK's app-side mempools file an account's transactions under the
// account. Alone, it goes by the public key in the signer info, where a key can put anyone's, and
// drops the transaction that it already has from that sender with that sequence.
//
// Give the proposal handler this mempool and SignerExtractor.
func Mempool(inner mempool.Mempool) mempool.Mempool {
	// The SDK's proposal handler knows by this type that there is no mempool.
	if _, isNoOp := inner.(mempool.NoOpMempool); isNoOp || inner == nil {
		return inner
	}
	return filingMempool{inner}
}

// SignerExtractor names a transaction's sender as Mempool does.
func SignerExtractor() mempool.SignerExtractionAdapter {
	return signerExtractor{}
}

type signerExtractor struct{}

func (signerExtractor) GetSigners(tx sdk.Tx) ([]mempool.SignerData, error) {
	return mempool.NewDefaultSignerExtractionAdapter().GetSigners(file(tx))
}

type filingMempool struct{ mempool.Mempool }

func (m filingMempool) Insert(ctx context.Context, tx sdk.Tx) error {
	return m.Mempool.Insert(ctx, file(tx))
}

func (m filingMempool) Remove(tx sdk.Tx) error {
	return m.Mempool.Remove(file(tx))
}

func (m filingMempool) Select(ctx context.Context, txs [][]byte) mempool.Iterator {
	return unfiling(m.Mempool.Select(ctx, txs))
}

// SelectBy keeps the inner mempool's lock for the whole walk, which Select does not.
func (m filingMempool) SelectBy(ctx context.Context, txs [][]byte, callback func(sdk.Tx) bool) {
	mempool.SelectBy(ctx, m.Mempool, txs, func(tx sdk.Tx) bool { return callback(unfile(tx)) })
}

type unfilingIterator struct{ inner mempool.Iterator }

func unfiling(inner mempool.Iterator) mempool.Iterator {
	if inner == nil {
		return nil
	}
	return unfilingIterator{inner}
}

func (i unfilingIterator) Next() mempool.Iterator { return unfiling(i.inner.Next()) }
func (i unfilingIterator) Tx() sdk.Tx             { return unfile(i.inner.Tx()) }

// filedTx shows a mempool its sender in the one place where that looks: the public key's address.
type filedTx struct {
	authsigning.Tx
	sender sdk.AccAddress
}

// file needs no state, since a mempool has none when it removes. Any other signer with an address
// of a contract's length has proved that address too.
func file(tx sdk.Tx) sdk.Tx {
	signed, ok := tx.(authsigning.Tx)
	if !ok {
		return tx
	}
	signers, err := signed.GetSigners()
	if err != nil || len(signers) != 1 || len(signers[0]) != wasmtypes.ContractAddrLen {
		return tx
	}
	if !signed.GetUnordered() {
		return filedTx{signed, signers[0]}
	}
	sender, err := unorderedSender(tx, signers[0])
	if err != nil {
		return tx
	}
	return filedTx{signed, sender}
}

// unfile gives back the chain's own type, the only one that its encoder takes.
func unfile(tx sdk.Tx) sdk.Tx {
	if filed, ok := tx.(filedTx); ok {
		return filed.Tx
	}
	return tx
}

func (tx filedTx) GetSignaturesV2() ([]signing.SignatureV2, error) {
	signatures, err := tx.Tx.GetSignaturesV2()
	for i := range signatures {
		signatures[i].PubKey = senderKey{signatures[i].PubKey, tx.sender}
	}
	return signatures, err
}

type senderKey struct {
	cryptotypes.PubKey
	sender sdk.AccAddress
}

func (key senderKey) Address() cryptotypes.Address { return key.sender.Bytes() }
