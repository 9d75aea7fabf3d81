// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {VerdictConsumer} from "../VerdictConsumer.sol";

/// @title Pays only a wallet with a fresh `good`
/// @notice It passes on the caller's own ether. A verdict says how far to trust a wallet, and not that it is owed
/// anything, so a contract that holds funds needs its own rule on who may spend them.
contract VerdictGatedPayments is VerdictConsumer {
    event Paid(address indexed payer, address indexed payee, uint256 amount);

    constructor(address initialOwner, address signer, uint48 maxAge) VerdictConsumer(initialOwner, signer, maxAge) {}

    function pay(
        address payable payee,
        Verdict calldata verdict,
        bytes calldata signature
    ) external payable withVerdict(walletSubject(payee), Level.Good, verdict, signature) {
        _pay(payee);
    }

    function _pay(address payable payee) internal {
        emit Paid(msg.sender, payee, msg.value);
        Address.sendValue(payee, msg.value);
    }
}
