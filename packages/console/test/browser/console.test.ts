// One file, so that all tests share one browser and one funded wallet.

import "./passkey.js";
import "./unsure.js";
import "./wallet.js";
import "./hostile.js";
