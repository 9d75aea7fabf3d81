// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentReports} from "../interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Autonomy} from "./Autonomy.sol";
import {Scoring} from "./Scoring.sol";
import {Agent, SEAT_COUNT, Standing, Store} from "./Store.sol";
import {Timeline} from "./Timeline.sol";

/// @dev A write to one agent, between `open` and `commit`.
struct Edit {
    string agentDid;
    bytes32 agentId;
    Standing standing;
    // The points that the standing had when it was last scored.
    int256 base;
    int256 attested;
    // Whether opening found anything that time had changed.
    bool timeActed;
}

using Edits for Edit global;

/// @title The one way to write to an agent
/// @dev Opening settles what time has done. Committing publishes the new score and demotes.
library Edits {
    function open(string calldata agentDid) internal returns (Edit memory) {
        return open(agentDid, false);
    }

    /// @param mayBeEnded Whether a decommissioned agent will do.
    function open(string calldata agentDid, bool mayBeEnded) internal returns (Edit memory edit) {
        bytes32 agentId = keccak256(bytes(agentDid));
        Agent storage agent = Store.agent(agentId);
        Standing memory standing = agent.standing;
        if (standing.registeredAt == 0) revert Registry.UnknownAgent(agentDid);
        if (standing.state == Registry.AgentState.Decommissioned && !mayBeEnded)
            revert Registry.AgentIsDecommissioned(agentDid);
        (edit.agentDid, edit.agentId, edit.standing) = (agentDid, agentId, standing);

        Registry.AutonomyLevel oldLevel = standing.level;
        int8 oldAdjustment = standing.adjustment;
        (uint256 lapsed, int256 surplusChange) = Timeline.advance(standing, agent);
        bool trimmed = standing.adjustment != oldAdjustment;
        if (surplusChange != 0) _addSurplus(edit, surplusChange);
        if (trimmed) emit IAgentReports.SurplusDropped(agentId, standing.adjustment);
        if (lapsed != 0) _vacate(agent, agentId, lapsed);
        rebase(edit);
        edit.attested = Scoring.attested(standing, standing.seatPoints);
        bool rescored = _rescore(edit, standing.adjustment, false, "time");
        if (standing.level != oldLevel) emit Registry.AgentDemoted(agentId, oldLevel, standing.level);
        edit.timeActed = lapsed != 0 || surplusChange != 0 || trimmed || rescored || standing.level != oldLevel;
    }

    function openAsController(string calldata agentDid, address actor) internal returns (Edit memory edit) {
        edit = open(agentDid);
        if (Store.agent(edit.agentId).controller != actor) revert Registry.NotController(agentDid, actor);
    }

    /// @dev Call it after changing the counts of actions or verifications.
    function rebase(Edit memory edit) internal pure {
        edit.base = Scoring.baseAt(edit.standing, edit.standing.updatedAt);
    }

    /// @param reason Goes into `TrustScoreUpdated` if the score has changed.
    function commit(Edit memory edit, string memory reason) internal {
        _commit(edit, edit.standing.adjustment, false, reason);
    }

    /// @dev Commits a write that has changed an attestation.
    function commitAttestation(Edit memory edit, string memory reason) internal {
        Standing memory standing = edit.standing;
        Agent storage agent = Store.agent(edit.agentId);
        (uint256 surplus, uint256 forfeited) = (agent.surplus, agent.forfeited);
        // Failed actions, or a penalty under version 2, have lowered the score and left a surplus.
        if (surplus != 0 && standing.score < uint256(Scoring.MAX_SCORE)) forfeited = _forfeitSurplus(edit);

        int256 before = edit.attested;
        int256 attested = edit.attested = Scoring.attested(standing, standing.seatPoints);
        int256 change;
        if (surplus != 0 || forfeited != 0) {
            (int256 counted, int256 countable) = (before - int256(surplus), Scoring.countable(attested, forfeited));
            // The points that did not count are the first to go.
            if (attested < before) counted = SignedMath.min(counted, countable);
            else counted += countable - Scoring.countable(before, forfeited);
            change = attested - counted - int256(surplus);
            if (change != 0) _addSurplus(edit, change);
        }
        _commit(edit, SignedMath.max(type(int8).min, standing.adjustment - change), attested > before, reason);
    }

    /// @dev Commits a write that cannot have changed the score.
    function save(Edit memory edit) internal {
        commit(edit, "");
    }

    function adjust(Edit memory edit, IAgentReports.Cause cause, int8 delta, string memory reason) internal {
        Standing memory standing = edit.standing;
        int256 wanted = int256(standing.adjustment) + delta;
        // Forfeited points that came back may have taken it lower already, and a penalty must not raise it.
        int256 least = SignedMath.min(Scoring.MIN_ADJUSTMENT, standing.adjustment);
        standing.adjustment = int8(SignedMath.max(least, _limit(edit, wanted, false)));
        if (delta < 0) _forfeitSurplus(edit);
        emit IAgentReports.ScoreAdjusted(edit.agentId, cause, delta, standing.adjustment, reason);
    }

    function _commit(Edit memory edit, int256 adjustment, bool byAttestation, string memory reason) private {
        Standing memory standing = edit.standing;
        _rescore(edit, adjustment, byAttestation, reason);
        if (standing.level != Registry.AutonomyLevel.Intern) _demote(edit);
        // Storing an unchanged slot is 2,800 gas cheaper. Without this, a gas estimate made in the second of the last
        // write would be too low by the time that the transaction is mined.
        standing.parity = !standing.parity;
        Store.agent(edit.agentId).standing = standing;
    }

    function _rescore(
        Edit memory edit,
        int256 adjustment,
        bool byAttestation,
        string memory reason
    ) private returns (bool changed) {
        Standing memory standing = edit.standing;
        adjustment = _limit(edit, adjustment, byAttestation);
        if (adjustment != standing.adjustment) {
            standing.adjustment = int8(adjustment);
            emit IAgentReports.SurplusDropped(edit.agentId, standing.adjustment);
            changed = true;
        }
        uint8 score;
        // Earned points are within -5..100.
        unchecked {
            score = Scoring.withAdjustment(edit.base + edit.attested, adjustment);
        }
        if (score != standing.score) {
            emit Registry.TrustScoreUpdated(edit.agentDid, standing.score, score, reason);
            standing.score = score;
            changed = true;
        }
    }

    /// @dev Points above 100 would cushion the next penalty, so they come off the adjustment. Those that would have fitted
    /// without attestations are held as surplus, or else whoever attests and then withdraws would take them along.
    function _limit(Edit memory edit, int256 adjustment, bool byAttestation) private returns (int256) {
        // No term is beyond -256..255.
        unchecked {
            int256 excess = edit.base + edit.attested + adjustment - Scoring.MAX_SCORE;
            if (excess <= 0) return adjustment;
            int256 held = byAttestation ? excess : SignedMath.min(excess, edit.attested - _surplus(edit));
            if (held > 0) _addSurplus(edit, held);
            return adjustment - excess;
        }
    }

    function _demote(Edit memory edit) private {
        Standing memory standing = edit.standing;
        Registry.AutonomyLevel level = Autonomy.ceiling(standing.score, standing.auditPoints);
        if (level >= standing.level && standing.state != Registry.AgentState.Suspended) return;
        if (!Autonomy.inGoodStanding(standing, block.timestamp)) level = Registry.AutonomyLevel.Intern;
        emit Registry.AgentDemoted(edit.agentId, standing.level, level);
        standing.level = level;
    }

    /// @dev Marks the highest points that still could count, until the marks make up the whole surplus.
    function _forfeitSurplus(Edit memory edit) private returns (uint256 forfeited) {
        Agent storage agent = Store.agent(edit.agentId);
        forfeited = agent.forfeited;
        int256 unmarked = Scoring.countable(edit.attested, forfeited) - edit.attested + _surplus(edit);
        if (unmarked <= 0) return forfeited;
        for (uint256 bit = Scoring.bitOf(edit.attested); unmarked > 0 && bit != 0; bit >>= 1) {
            if (forfeited & bit == 0) --unmarked;
            forfeited |= bit;
        }
        agent.forfeited = uint32(forfeited);
        emit IAgentReports.PointsForfeited(edit.agentId, uint32(forfeited));
    }

    function _addSurplus(Edit memory edit, int256 change) private {
        // It is a part of the attestations' range of 30 points.
        uint8 surplus = uint8(uint256(_surplus(edit) + change));
        Store.agent(edit.agentId).surplus = surplus;
        emit IAgentReports.SurplusHeld(edit.agentId, surplus);
    }

    function _surplus(Edit memory edit) private view returns (int256) {
        return int256(uint256(Store.agent(edit.agentId).surplus));
    }

    function _vacate(Agent storage agent, bytes32 agentId, uint256 lapsed) private {
        for (uint256 i; i < SEAT_COUNT; ++i) {
            if (lapsed & (1 << i) == 0) continue;
            agent.seats[i] = agent.seats[i].emptied();
            emit IAgentAttestations.AttestationLapsed(agentId, IAgentAttestations.AttestationType(i));
        }
    }
}
