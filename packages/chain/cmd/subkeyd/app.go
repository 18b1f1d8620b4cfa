package main

import (
	"io"

	"cosmossdk.io/log"
	circuitante "cosmossdk.io/x/circuit/ante"
	"github.com/CosmWasm/wasmd/app"
	"github.com/CosmWasm/wasmd/x/wasm"
	wasmkeeper "github.com/CosmWasm/wasmd/x/wasm/keeper"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	abci "github.com/cometbft/cometbft/abci/types"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/baseapp"
	"github.com/cosmos/cosmos-sdk/runtime"
	"github.com/cosmos/cosmos-sdk/server"
	servertypes "github.com/cosmos/cosmos-sdk/server/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
	authkeeper "github.com/cosmos/cosmos-sdk/x/auth/keeper"
	ibcante "github.com/cosmos/ibc-go/v10/modules/core/ante"
	"github.com/spf13/cast"

	"subkey/chain/subkey"
)

// newApp can report a failure only by a panic.
func newApp(logger log.Logger, db dbm.DB, trace io.Writer, options servertypes.AppOptions) servertypes.Application {
	// Loading the store seals the app, so that waits until the handlers are set.
	chain := app.NewWasmApp(logger, db, trace, false, options, nil, server.DefaultBaseappOptions(options)...)
	nodeConfig, err := wasm.ReadNodeConfig(options)
	must(err)
	registry, _ := options.Get(registryFlag).(string)
	if cast.ToBool(options.Get(unorderedFlag)) {
		enableUnordered(chain)
	}

	module := subkey.New(sdk.MustAccAddressFromBech32(registry), &chain.WasmKeeper, chain.AccountKeeper)
	chain.SetAnteHandler(anteHandler(chain, nodeConfig, module))
	chain.SetPostHandler(sdk.ChainPostDecorators(module.PostDecorator()))
	chain.SetEndBlocker(module.EndBlocker(chain.EndBlocker))
	fileByAccount(chain.BaseApp)

	must(chain.LoadLatestVersion())
	must(chain.WasmKeeper.InitializePinnedCodes(chain.NewUncachedContext(true, cmtproto.Header{})))
	return chain
}

// enableUnordered does late what a chain's own app does by an option of NewAccountKeeper. x/auth's
// module already has its copy of the keeper, and so would never remove the expired nonces.
func enableUnordered(chain *app.WasmApp) {
	authkeeper.WithUnorderedTransactions(true)(&chain.AccountKeeper)
	chain.SetPreBlocker(func(ctx sdk.Context, block *abci.RequestFinalizeBlock) (*sdk.ResponsePreBlock, error) {
		response, err := chain.PreBlocker(ctx, block)
		if err != nil {
			return nil, err
		}
		return response, chain.AccountKeeper.RemoveExpiredUnorderedNonces(ctx)
	})
}

// fileByAccount matters on a node that sets mempool.max-txs.
func fileByAccount(chain *baseapp.BaseApp) {
	pool := subkey.Mempool(chain.Mempool())
	proposals := baseapp.NewDefaultProposalHandler(pool, chain)
	proposals.SetSignerExtractionAdapter(subkey.SignerExtractor())
	chain.SetMempool(pool)
	chain.SetPrepareProposal(proposals.PrepareProposalHandler())
}

// anteHandler has wasmd's decorators in wasmd's order, with the module around five of them.
func anteHandler(chain *app.WasmApp, nodeConfig wasmtypes.NodeConfig, module subkey.Module) sdk.AnteHandler {
	accounts := chain.AccountKeeper
	return sdk.ChainAnteDecorators(
		ante.NewSetUpContextDecorator(),
		wasmkeeper.NewLimitSimulationGasDecorator(nodeConfig.SimulationGasLimit),
		wasmkeeper.NewCountTXDecorator(runtime.NewKVStoreService(chain.GetKey(wasmtypes.StoreKey))),
		wasmkeeper.NewGasRegisterDecorator(chain.WasmKeeper.GetGasRegister()),
		wasmkeeper.NewTxContractsDecorator(),
		circuitante.NewCircuitBreakerDecorator(&chain.CircuitKeeper),
		ante.NewExtensionOptionsDecorator(nil),
		ante.NewValidateBasicDecorator(),
		ante.NewTxTimeoutHeightDecorator(),
		ante.NewValidateMemoDecorator(accounts),
		ante.NewConsumeGasForTxSizeDecorator(accounts),
		ante.NewDeductFeeDecorator(accounts, chain.BankKeeper, chain.FeeGrantKeeper, nil),
		module.AnteDecorator(
			ante.NewSetPubKeyDecorator(accounts),
			ante.NewValidateSigCountDecorator(accounts),
			ante.NewSigGasConsumeDecorator(accounts, ante.DefaultSigVerificationGasConsumer),
			ante.NewSigVerificationDecorator(accounts, chain.TxConfig().SignModeHandler()),
			ante.NewIncrementSequenceDecorator(accounts),
		),
		ibcante.NewRedundantRelayDecorator(chain.IBCKeeper),
	)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
