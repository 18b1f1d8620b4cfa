// Command subkeyd is wasmd's node with the Subkey module wired in. It has only `start`: stock wasmd
// sets up its home and is its client.
package main

import (
	"fmt"
	"os"

	"cosmossdk.io/log"
	"github.com/CosmWasm/wasmd/app"
	"github.com/CosmWasm/wasmd/x/wasm"
	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	cmtconfig "github.com/cometbft/cometbft/config"
	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/server"
	servercmd "github.com/cosmos/cosmos-sdk/server/cmd"
	simtestutil "github.com/cosmos/cosmos-sdk/testutil/sims"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/spf13/cobra"
)

const (
	registryFlag  = "subkey.registry"
	unorderedFlag = "subkey.unordered"
)

func main() {
	config := sdk.GetConfig()
	config.SetBech32PrefixForAccount(app.Bech32PrefixAccAddr, app.Bech32PrefixAccPub)
	config.SetBech32PrefixForValidator(app.Bech32PrefixValAddr, app.Bech32PrefixValPub)
	config.SetBech32PrefixForConsensusNode(app.Bech32PrefixConsAddr, app.Bech32PrefixConsPub)
	config.SetAddressVerifier(wasmtypes.VerifyAddressLen())
	config.Seal()

	start := server.StartCmd(newApp, app.DefaultNodeHome)
	wasm.AddModuleInitFlags(start)
	start.Flags().String(registryFlag, "", "the registry's address; every node must name the same one")
	start.Flags().Bool(unorderedFlag, true, "take unordered transactions; every node must say the same")
	root := &cobra.Command{Use: "subkeyd", PersistentPreRunE: prepare, SilenceUsage: true}
	root.AddCommand(start)
	if servercmd.Execute(root, "", app.DefaultNodeHome) != nil {
		os.Exit(1)
	}
}

// prepare reads the node's settings, and gives its query services the chain's codecs.
func prepare(cmd *cobra.Command, _ []string) error {
	if registry, err := cmd.Flags().GetString(registryFlag); err == nil {
		if _, err := sdk.AccAddressFromBech32(registry); err != nil {
			return fmt.Errorf("--%s: %w", registryFlag, err)
		}
	}
	scratch, err := os.MkdirTemp("", "subkeyd")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	options := simtestutil.NewAppOptionsWithFlagHome(scratch)
	codecs := app.NewWasmApp(log.NewNopLogger(), dbm.NewMemDB(), nil, false, options, nil)
	context := client.Context{}.
		WithCodec(codecs.AppCodec()).
		WithInterfaceRegistry(codecs.InterfaceRegistry()).
		WithTxConfig(codecs.TxConfig()).
		WithLegacyAmino(codecs.LegacyAmino())
	if err := client.SetCmdClientContextHandler(context, cmd); err != nil {
		return err
	}
	return server.InterceptConfigsPreRunHandler(cmd, "", nil, cmtconfig.DefaultConfig())
}
