// One file, so that all tests share one browser and one funded wallet.

import "./passkey.js";
import "./wallet.js";
import "./hostile.js";
