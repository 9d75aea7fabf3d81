// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @title A hook validator that does whatever its `attestationData` says
contract ScriptedHook {
    enum Mode {
        Answer,
        Revert,
        BurnGas,
        Call,
        CallAndSwallow
    }

    uint256 public runs;
    uint256 public gasReceived;

    /// @dev `script` is `abi.encode(Mode mode, bytes output, uint256 padding, bytes callToRegistry)`.
    function validateAgent(string calldata, bytes calldata script) external {
        gasReceived = gasleft();
        ++runs;
        (Mode mode, bytes memory output, uint256 padding, bytes memory input) = abi.decode(
            script,
            (Mode, bytes, uint256, bytes)
        );
        if (mode == Mode.Revert) LowLevelCall.bubbleRevert(output);
        if (mode == Mode.Call) Address.functionCall(msg.sender, input);
        if (mode == Mode.CallAndSwallow) LowLevelCall.callNoReturn(msg.sender, input);
        while (mode == Mode.BurnGas) ++runs;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            return(add(output, 32), add(mload(output), padding))
        }
    }
}
