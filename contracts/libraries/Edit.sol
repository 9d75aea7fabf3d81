// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentReports} from "../interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Autonomy} from "./Autonomy.sol";
import {Scoring} from "./Scoring.sol";
import {Seats} from "./Seat.sol";
import {Agent, SEAT_COUNT, Standing, Store} from "./Store.sol";
import {Timeline} from "./Timeline.sol";

/// @dev A write to one agent, between `open` and `commit`.
struct Edit {
    string agentDid;
    bytes32 agentId;
    Standing standing;
    // Whether opening found anything that time had changed.
    bool timeActed;
}

using Edits for Edit global;

/// @title The one way to write to an agent
/// @dev Opening settles what time has done. Committing publishes the new score and demotes.
library Edits {
    function open(string calldata agentDid) internal returns (Edit memory edit) {
        bytes32 agentId = keccak256(bytes(agentDid));
        Agent storage agent = Store.agent(agentId);
        Standing memory standing = agent.standing;
        if (standing.registeredAt == 0) revert Registry.UnknownAgent(agentDid);
        if (standing.state == Registry.AgentState.Decommissioned) revert Registry.AgentIsDecommissioned(agentDid);
        edit = Edit({agentDid: agentDid, agentId: agentId, standing: standing, timeActed: false});

        Registry.AutonomyLevel oldLevel = standing.level;
        int8 oldAdjustment = standing.adjustment;
        uint256 lapsed = Timeline.advance(standing, agent);
        bool trimmed = standing.adjustment != oldAdjustment;
        if (trimmed) emit IAgentReports.SurplusDropped(agentId, standing.adjustment);
        if (lapsed != 0) _vacate(agent, agentId, lapsed);
        bool rescored = _rescore(edit, "time");
        if (standing.level != oldLevel) emit Registry.AgentDemoted(agentId, oldLevel, standing.level);
        edit.timeActed = lapsed != 0 || trimmed || rescored || standing.level != oldLevel;
    }

    function openAsController(string calldata agentDid, address actor) internal returns (Edit memory edit) {
        edit = open(agentDid);
        if (Store.agent(edit.agentId).controller != actor) revert Registry.NotController(agentDid, actor);
    }

    /// @param reason Goes into `TrustScoreUpdated` if the score has changed.
    function commit(Edit memory edit, string memory reason) internal {
        _rescore(edit, reason);
        Standing memory standing = edit.standing;
        Registry.AutonomyLevel level = Autonomy.ceiling(standing.score, standing.auditPoints);
        if (level < standing.level) {
            if (!Autonomy.inGoodStanding(standing, block.timestamp)) level = Registry.AutonomyLevel.Intern;
            emit Registry.AgentDemoted(edit.agentId, standing.level, level);
            standing.level = level;
        }
        // Storing an unchanged slot is 2,800 gas cheaper. Without this, a gas estimate made in the second of the last
        // write would be too low by the time that the transaction is mined.
        standing.parity = !standing.parity;
        Store.agent(edit.agentId).standing = standing;
    }

    /// @dev Commits a write that cannot have changed the score.
    function save(Edit memory edit) internal {
        commit(edit, "");
    }

    function adjust(Edit memory edit, IAgentReports.Cause cause, int8 delta, string memory reason) internal {
        Standing memory standing = edit.standing;
        int256 headroom = Scoring.MAX_SCORE - Scoring.earnedAt(standing, block.timestamp, standing.seatPoints);
        int256 wanted = int256(standing.adjustment) + delta;
        standing.adjustment = int8(SignedMath.max(Scoring.MIN_ADJUSTMENT, SignedMath.min(wanted, headroom)));
        emit IAgentReports.ScoreAdjusted(edit.agentId, cause, delta, standing.adjustment, reason);
    }

    function _rescore(Edit memory edit, string memory reason) private returns (bool changed) {
        Standing memory standing = edit.standing;
        int256 earned = Scoring.earnedAt(standing, block.timestamp, standing.seatPoints);
        int256 headroom;
        // Earned points are within -5..100.
        unchecked {
            headroom = Scoring.MAX_SCORE - earned;
        }
        // Points above 100 would cushion the next penalty.
        if (standing.adjustment > headroom) {
            standing.adjustment = int8(headroom);
            emit IAgentReports.SurplusDropped(edit.agentId, standing.adjustment);
            changed = true;
        }
        uint8 score = Scoring.withAdjustment(earned, standing.adjustment);
        if (score != standing.score) {
            emit Registry.TrustScoreUpdated(edit.agentDid, standing.score, score, reason);
            standing.score = score;
            changed = true;
        }
    }

    function _vacate(Agent storage agent, bytes32 agentId, uint256 lapsed) private {
        for (uint256 i; i < SEAT_COUNT; ++i) {
            if (lapsed & (1 << i) == 0) continue;
            agent.seats[i] = Seats.EMPTY;
            emit IAgentAttestations.AttestationLapsed(agentId, IAgentAttestations.AttestationType(i));
        }
    }
}
