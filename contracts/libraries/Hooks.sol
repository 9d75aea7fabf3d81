// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";
import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentValidator} from "../interfaces/IAgentValidator.sol";

/// @title Calls to validators that are contracts, none of which is trusted to behave
library Hooks {
    using TransientSlot for *;

    uint256 private constant GAS_LIMIT = 500_000;
    uint256 private constant ANSWER_SIZE = 64;
    uint256 private constant MAX_REASON_SIZE = 256;
    bytes32 private constant WRITE_COUNT = keccak256("agent-trust-registry.transient.writeCount");

    /// @dev Every write calls this. A lock would let a hook swallow the revert and still have its answer stored; a
    /// count shows that it wrote, and the whole call is undone.
    function noteWrite() internal {
        // One transaction cannot make 2^256 calls.
        unchecked {
            WRITE_COUNT.asUint256().tstore(_writeCount() + 1);
        }
    }

    function run(address hook, string calldata agentDid, bytes calldata attestationData) internal returns (uint8) {
        uint256 writesBefore = _writeCount();
        (bool success, bytes memory answer) = _call(
            hook,
            abi.encodeCall(IAgentValidator.validateAgent, (agentDid, attestationData))
        );
        if (!success) revert IAgentAttestations.HookReverted(answer);
        if (_writeCount() != writesBefore) revert IAgentAttestations.HookReentered();
        if (answer.length != ANSWER_SIZE) revert IAgentAttestations.HookAnswerMalformed();

        (uint256 valid, uint256 score) = abi.decode(answer, (uint256, uint256));
        if (valid > 1 || score > type(uint8).max) revert IAgentAttestations.HookAnswerMalformed();
        if (valid == 0) revert IAgentAttestations.HookRefused();
        return uint8(score);
    }

    /// @dev A plain call would copy all that the hook returns, at the caller's cost.
    function _call(address hook, bytes memory input) private returns (bool success, bytes memory output) {
        output = new bytes(MAX_REASON_SIZE);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            success := call(GAS_LIMIT, hook, 0, add(input, 32), mload(input), add(output, 32), MAX_REASON_SIZE)
            if lt(returndatasize(), MAX_REASON_SIZE) {
                mstore(output, returndatasize())
            }
        }
    }

    function _writeCount() private view returns (uint256) {
        return WRITE_COUNT.asUint256().tload();
    }
}
