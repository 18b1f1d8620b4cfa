// Package subkey lets the keys of Subkey accounts sign ordinary transactions on a wasmd chain, and
// prunes the accounts at the end of each block.
//
// It has no state and no rule about keys or spending. It prevents replay, and asks the contracts
// about everything else.
package subkey

import (
	"context"
	"time"

	wasmtypes "github.com/CosmWasm/wasmd/x/wasm/types"
	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/cosmos/cosmos-sdk/x/auth/ante"
)

const (
	// DefaultBeforeTxGas is enough for unpinned code, the largest permission and a full batch.
	DefaultBeforeTxGas = 1_000_000
	// DefaultEndBlockGas is what a registry expects unless its hook_gas_limit says otherwise.
	DefaultEndBlockGas = 1_000_000
)

// WasmKeeper is the part of wasmd's keeper that the module uses.
type WasmKeeper interface {
	GetContractInfo(ctx context.Context, contract sdk.AccAddress) *wasmtypes.ContractInfo
	Sudo(ctx context.Context, contract sdk.AccAddress, msg []byte) ([]byte, error)
}

// AccountKeeper is the part of x/auth's keeper that the module needs. If the keeper has unordered
// transactions turned on, accounts have them too.
type AccountKeeper interface {
	GetAccount(ctx context.Context, address sdk.AccAddress) sdk.AccountI
	SetAccount(ctx context.Context, account sdk.AccountI)
}

// Module is the ante decorator, the post decorator and the end blocker. Its fields decide what a
// block does, so every node of a chain must set the same ones.
type Module struct {
	// Registry created the accounts that the module serves. It need not exist yet.
	Registry sdk.AccAddress
	// BeforeTxGas caps the gas that a transaction can burn before it is known to pay.
	BeforeTxGas uint64
	// EndBlockGas caps the registry's hook. Keep it at or above the registry's hook_gas_limit.
	EndBlockGas uint64

	wasm                WasmKeeper
	accounts            AccountKeeper
	maxUnorderedTimeout time.Duration
}

// WithMaxUnorderedTimeout sets how far ahead an unordered transaction may expire, for a chain that
// has changed the SDK's default.
func (m Module) WithMaxUnorderedTimeout(timeout time.Duration) Module {
	m.maxUnorderedTimeout = timeout
	return m
}

// New returns a module with the default caps.
func New(registry sdk.AccAddress, wasm WasmKeeper, accounts AccountKeeper) Module {
	return Module{
		Registry:            registry,
		BeforeTxGas:         DefaultBeforeTxGas,
		EndBlockGas:         DefaultEndBlockGas,
		maxUnorderedTimeout: ante.DefaultMaxTimeoutDuration,
		wasm:                wasm,
		accounts:            accounts,
	}
}
