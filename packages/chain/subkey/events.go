package subkey

import (
	"encoding/base64"
	"fmt"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// emitSequence and emitSignature give indexers what the SDK's SetPubKeyDecorator would have.
func emitSequence(ctx sdk.Context, account sdk.AccountI) {
	emit(ctx, sdk.AttributeKeyAccountSequence, fmt.Sprintf("%s/%d", account.GetAddress(), account.GetSequence()))
}

func emitSignature(ctx sdk.Context, signature []byte) {
	emit(ctx, sdk.AttributeKeySignature, base64.StdEncoding.EncodeToString(signature))
}

func emit(ctx sdk.Context, key, value string) {
	ctx.EventManager().EmitEvent(sdk.NewEvent(sdk.EventTypeTx, sdk.NewAttribute(key, value)))
}
