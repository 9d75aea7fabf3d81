// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC3009} from "@openzeppelin/contracts/token/ERC20/extensions/draft-ERC3009.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// @dev A token that an x402 facilitator can settle in.
contract TestDollar is ERC3009 {
    constructor(address holder) ERC20("Test Dollar", "TSD") EIP712("Test Dollar", "1") {
        _mint(holder, 1e12);
    }
}
