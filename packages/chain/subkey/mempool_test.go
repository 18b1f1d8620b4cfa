package subkey

import (
	"slices"
	"testing"
	"time"

	abci "github.com/cometbft/cometbft/abci/types"
	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/types/mempool"
)

func sdkMempools() map[string]mempool.Mempool {
	return map[string]mempool.Mempool{
		"sender nonce": mempool.NewSenderNonceMempool(mempool.SenderNonceMaxTxOpt(0)),
		"priority":     mempool.DefaultPriorityMempool(),
	}
}

// fill inserts seven transactions that have one public key, and four nonces among them.
func fill(t *testing.T, pool mempool.Mempool) (txs []sdk.Tx) {
	one, other, timeout := contractAddress(1), contractAddress(2), time.Unix(100, 0)
	for _, d := range []draft{
		{from: sharedKey.Address().Bytes()},
		{from: one},
		{from: one, sequence: 1},
		{from: other},
		{from: contractAddress(3), sequence: 7},
		{from: one, timeout: timeout, memo: "the owner's"},
		{from: one, timeout: timeout, memo: "the thief's"},
	} {
		txs = append(txs, d.build(t))
		if err := pool.Insert(sdk.Context{}.WithContext(t.Context()), txs[len(txs)-1]); err != nil {
			t.Fatal(err)
		}
	}
	return txs
}

func TestTheSDKsMempoolsAloneDropTransactionsThatShareAPublicKey(t *testing.T) {
	for name, pool := range sdkMempools() {
		if fill(t, pool); pool.CountTx() != 4 {
			t.Errorf("%s kept %d", name, pool.CountTx())
		}
	}
}

// encoder stands for an app that finds every transaction valid.
type encoder struct{ baseapp.ProposalTxVerifier }

func (encoder) PrepareProposalVerifyTx(tx sdk.Tx) ([]byte, error) {
	return encoding.TxConfig.TxEncoder()(tx)
}

func TestEveryTransactionIsKeptProposedAndRemoved(t *testing.T) {
	for name, inner := range sdkMempools() {
		t.Run(name, func(t *testing.T) {
			pool, ctx := Mempool(inner), sdk.Context{}.WithContext(t.Context())
			txs := fill(t, pool)

			var selected []sdk.Tx
			for at := pool.Select(ctx, nil); at != nil; at = at.Next() {
				selected = append(selected, at.Tx())
			}
			first, second := slices.Index(selected, txs[1]), slices.Index(selected, txs[2])
			if len(selected) != len(txs) || first < 0 || second < first {
				t.Fatalf("selected %d, with one account's at %d and %d", len(selected), first, second)
			}

			proposals := baseapp.NewDefaultProposalHandler(pool, encoder{})
			proposals.SetSignerExtractionAdapter(SignerExtractor())
			block, err := proposals.PrepareProposalHandler()(ctx, &abci.RequestPrepareProposal{MaxTxBytes: 1 << 20})
			if err != nil || len(block.Txs) != len(txs) {
				t.Fatalf("error %v, proposed %d", err, len(block.GetTxs()))
			}

			for _, bytes := range block.Txs {
				tx, err := encoding.TxConfig.TxDecoder()(bytes)
				if err != nil || pool.Remove(tx) != nil {
					t.Fatalf("not removed, or error %v", err)
				}
			}
			if pool.CountTx() != 0 {
				t.Fatalf("%d are left", pool.CountTx())
			}
		})
	}
}

func TestNoMempoolStaysNone(t *testing.T) {
	if _, isNoOp := Mempool(mempool.NoOpMempool{}).(mempool.NoOpMempool); !isNoOp {
		t.Fatal("the proposal handler would propose nothing")
	}
}
