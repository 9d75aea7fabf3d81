// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentReports} from "../interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Autonomy} from "./Autonomy.sol";
import {Conduct} from "./Conduct.sol";
import {Scoring} from "./Scoring.sol";
import {Standing, Store} from "./Store.sol";
import {Timeline} from "./Timeline.sol";

/// @title A shortcut for the most frequent write
/// @dev Most actions change only the counters and the score, which share a slot. Anything more (a lapse, a surplus, a
/// demotion, an error) is left to the general path in `Conduct`, which costs about 8,000 gas more.
library Actions {
    function record(string calldata agentDid, uint32 successes, uint32 failures) internal {
        if (!_tryShortcut(agentDid, successes, failures)) Conduct.recordActions(agentDid, successes, failures);
    }

    function _tryShortcut(string calldata agentDid, uint32 successes, uint32 failures) private returns (bool) {
        bytes32 agentId = keccak256(bytes(agentDid));
        Standing storage stored = Store.agent(agentId).standing;
        Standing memory standing = stored;
        // An unknown agent's next expiry is zero, so it is never quiet.
        if (!Timeline.isQuiet(standing, Store.root().removals)) return false;

        int256 adjustment = standing.adjustment;
        uint256 total;
        int256 sum;
        // The total is checked before it is narrowed, successes never exceed it, and scores are within -128..127.
        unchecked {
            // A failure must not be paid for out of a surplus that age has built up.
            if (failures != 0 && adjustment > 0 && _earned(standing) + adjustment > Scoring.MAX_SCORE) return false;
            total = uint256(standing.totalActions) + successes + failures;
            standing.totalActions = uint48(total);
            standing.successfulActions += successes;
            sum = _earned(standing) + adjustment;
        }
        if (total > type(uint48).max || sum > Scoring.MAX_SCORE) return false;
        uint8 score = sum < 0 ? 0 : uint8(uint256(sum));
        uint8 oldScore = standing.score;
        if (score < oldScore && Autonomy.ceiling(score, standing.auditPoints) < standing.level) return false;

        uint48 successful = standing.successfulActions;
        stored.updatedAt = uint40(block.timestamp);
        stored.totalActions = uint48(total);
        stored.successfulActions = successful;
        stored.score = score;
        emit IAgentReports.ActionsRecorded(agentId, successes, failures);
        if (score != oldScore) emit Registry.TrustScoreUpdated(agentDid, oldScore, score, "actions");
        return true;
    }

    function _earned(Standing memory standing) private view returns (int256) {
        return Scoring.earnedAt(standing, block.timestamp);
    }
}
