// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {VerdictGatedPayments} from "../examples/VerdictGatedPayments.sol";

/// @dev The same payment without its check, to measure what that costs.
contract UncheckedPayments is VerdictGatedPayments {
    constructor(address signer) VerdictGatedPayments(msg.sender, signer, 120) {}

    function payUnchecked(address payable payee) external payable {
        _pay(payee);
    }
}
