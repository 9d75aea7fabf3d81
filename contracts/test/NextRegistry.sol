// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AgentTrustRegistry} from "../AgentTrustRegistry.sol";
import {Conduct} from "../libraries/Conduct.sol";

/// @title A later release, with storage of its own and a way past the shortcut for actions
contract NextRegistry is AgentTrustRegistry {
    uint256 public release;

    function setRelease(uint256 number) external {
        release = number;
    }

    function recordActionsInFull(
        string calldata agentDid,
        uint32 successes,
        uint32 failures
    ) external onlyRole(REPORTER_ROLE) write {
        Conduct.recordActions(agentDid, successes, failures);
    }
}
