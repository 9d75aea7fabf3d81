// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Autonomy} from "./Autonomy.sol";
import {Scoring} from "./Scoring.sol";
import {Seat} from "./Seat.sol";
import {Agent, NEVER, SEAT_COUNT, Standing, Store} from "./Store.sol";

/// @title What time has done to an agent since its last write
library Timeline {
    /// @dev When each seat stops counting (zero if it is empty), and its points until then. The audit comes first.
    struct Terms {
        uint256[SEAT_COUNT] endsAt;
        uint256[SEAT_COUNT] points;
        // When version 2 began, or `NEVER`.
        uint256 rulesSince;
        // This block's time, or when a decommissioned agent stopped ageing.
        uint256 clock;
        // As of the last write: the adjustment with the surplus, and the attestations' points without it.
        int256 adjustment;
        int256 counted;
        uint256 forfeited;
    }

    /// @dev Brings a copy of the agent's standing up to this block, all but `score` and an excess that it has right now.
    /// @return lapsed A bit for each seat whose attestation has ended.
    /// @return surplusChange What to add to the agent's surplus.
    function advance(
        Standing memory standing,
        Agent storage agent
    ) internal view returns (uint256 lapsed, int256 surplusChange) {
        uint24 removals = Store.root().removals;
        if (isQuiet(standing, removals)) standing.updatedAt = uint40(block.timestamp);
        else (lapsed, surplusChange) = _settle(standing, agent, _terms(agent, standing.removalsSeen != removals));
        standing.removalsSeen = removals;
    }

    /// @dev Whether age is all that has acted since the last write. The seats then need not be read.
    function isQuiet(Standing memory standing, uint24 removals) internal view returns (bool) {
        uint40 nextExpiry = standing.nextExpiry;
        return
            Scoring.isDelegated(standing) &&
            nextExpiry > block.timestamp &&
            (standing.removalsSeen == removals || nextExpiry == NEVER) &&
            ((standing.state < Registry.AgentState.Suspended && standing.probationEndsAt == 0) || _isAtRest(standing));
    }

    /// @dev Sums up the seats of an advanced standing again, after one of them was changed.
    function recount(Standing memory standing, Agent storage agent) internal view {
        _sumUp(standing, _terms(agent, false));
    }

    function _isAtRest(Standing memory standing) private pure returns (bool) {
        return standing.state != Registry.AgentState.Decommissioned && !_outranksSanction(standing);
    }

    /// @dev Only version 1 left such records.
    function _outranksSanction(Standing memory standing) private pure returns (bool) {
        return standing.level != Registry.AutonomyLevel.Intern && Autonomy.isUnderSanction(standing);
    }

    function _settle(
        Standing memory standing,
        Agent storage agent,
        Terms memory terms
    ) private view returns (uint256 lapsed, int256 surplusChange) {
        uint256 seatPoints = standing.seatPoints;
        lapsed = _sumUp(standing, terms);
        bool delegated = Scoring.isDelegated(standing);
        terms.clock = block.timestamp;

        if (lapsed != 0 || !delegated || !_isAtRest(standing)) {
            uint256 since = Store.root().rulesSince;
            terms.rulesSince = since == 0 ? NEVER : since;
            if (standing.state == Registry.AgentState.Decommissioned && since != 0)
                terms.clock = Math.max(standing.updatedAt, since);
            int256 surplus = int256(uint256(agent.surplus));
            terms.forfeited = agent.forfeited;
            terms.adjustment = standing.adjustment + surplus;
            terms.counted = Scoring.attested(standing, seatPoints) - surplus;

            if (standing.level != Registry.AutonomyLevel.Intern) standing.level = _levelKept(standing, terms);
            (int256 adjustment, int256 counted) = _pointsKept(standing, terms, block.timestamp);
            int256 surplusNow = Scoring.attested(standing, standing.seatPoints) - counted;
            standing.adjustment = int8(adjustment - surplusNow);
            surplusChange = surplusNow - surplus;
        }
        if (!delegated) standing.undelegatedSeconds += uint40(terms.clock) - standing.updatedAt;
        standing.updatedAt = uint40(terms.clock);
    }

    function _terms(Agent storage agent, bool checkValidators) private view returns (Terms memory terms) {
        for (uint256 i; i < SEAT_COUNT; ++i) {
            Seat seat = agent.seats[i];
            if (seat.validatorSerial() == 0) continue;
            uint256 removedAt = checkValidators ? Store.root().removedAt[seat.validatorSerial()] : 0;
            terms.endsAt[i] = removedAt == 0 ? seat.expiresAt() : Math.min(seat.expiresAt(), removedAt);
            terms.points[i] = seat.points();
        }
    }

    function _sumUp(Standing memory standing, Terms memory terms) private view returns (uint256 lapsed) {
        uint256 nextExpiry = NEVER;
        for (uint256 i; i < SEAT_COUNT; ++i) {
            uint256 endsAt = terms.endsAt[i];
            if (endsAt > block.timestamp) nextExpiry = Math.min(nextExpiry, endsAt);
            else if (endsAt != 0) lapsed |= 1 << i;
        }
        (uint256 seatPoints, uint256 auditPoints) = _pointsAt(terms, block.timestamp);
        standing.nextExpiry = uint40(nextExpiry);
        standing.seatPoints = uint8(seatPoints);
        standing.auditPoints = uint8(auditPoints);
    }

    /// @dev A dip demotes even if the score has recovered since, with no write in between.
    function _levelKept(Standing memory standing, Terms memory terms) private view returns (Registry.AutonomyLevel) {
        if (_outranksSanction(standing) && terms.rulesSince != NEVER) {
            if (standing.state == Registry.AgentState.Suspended || terms.rulesSince < standing.probationEndsAt)
                return Registry.AutonomyLevel.Intern;
        }
        Registry.AutonomyLevel lowest = _lowestCeiling(standing, terms, block.timestamp);
        if (lowest >= standing.level) return standing.level;
        if (Autonomy.inGoodStanding(standing, standing.updatedAt)) return lowest;

        // A drop while not in good standing goes all the way, since no higher level is met.
        bool droppedAfterProbation =
            Autonomy.inGoodStanding(standing, block.timestamp) &&
                _lowestCeiling(standing, terms, standing.probationEndsAt - 1) >= standing.level;
        return droppedAfterProbation ? lowest : Registry.AutonomyLevel.Intern;
    }

    /// @dev Between two writes the score is lowest at the end, right after a seat ends, or in the trough.
    function _lowestCeiling(
        Standing memory standing,
        Terms memory terms,
        uint256 until
    ) private pure returns (Registry.AutonomyLevel lowest) {
        uint256 trough = Scoring.isDelegated(standing) ? 0 : Scoring.troughTime(standing);
        uint256[6] memory times = [until, terms.endsAt[0], terms.endsAt[1], terms.endsAt[2], trough, trough + 1];
        lowest = Registry.AutonomyLevel.Principal;
        for (uint256 i; i < times.length; ++i) {
            uint256 time = times[i];
            if (time < standing.updatedAt || time > until) continue;
            (, uint256 auditPoints) = _pointsAt(terms, time);
            (int256 adjustment, int256 counted) = _pointsKept(standing, terms, time);
            uint8 score = Scoring.withAdjustment(_baseAt(standing, terms, time) + counted, adjustment);
            Registry.AutonomyLevel level = Autonomy.ceiling(score, auditPoints);
            if (level < lowest) lowest = level;
        }
    }

    /// @dev The limit of 100 acts even if no write sees it, or else the score after a fall would depend on whether
    /// somebody called `refresh` before it. The score peaks right before a seat ends, or at maturity. What is too much
    /// there first stops attestation points from counting, and only then comes off the adjustment.
    function _pointsKept(
        Standing memory standing,
        Terms memory terms,
        uint256 until
    ) private pure returns (int256 adjustment, int256 counted) {
        adjustment = terms.adjustment;
        counted = _countedAt(standing, terms, until);
        if (adjustment <= 0) return (adjustment, counted);
        int256 room = Scoring.MAX_SCORE;
        // Points are within -128..127, and `fallsAt` is after the last write.
        unchecked {
            for (uint256 i; i <= SEAT_COUNT; ++i) {
                uint256 fallsAt = i < SEAT_COUNT ? terms.endsAt[i] : standing.registeredAt + Scoring.MATURITY + 1;
                if (fallsAt <= standing.updatedAt || fallsAt > until) continue;
                int256 roomThen = Scoring.MAX_SCORE - _baseAt(standing, terms, fallsAt - 1);
                int256 firm = _countedAt(standing, terms, fallsAt - 1);
                // Under version 1 no attestation point gave way.
                if (fallsAt > terms.rulesSince)
                    (firm, room) = (SignedMath.min(firm, 0), SignedMath.min(room, roomThen));
                adjustment = SignedMath.min(adjustment, roomThen - firm);
            }
            counted = SignedMath.min(counted, SignedMath.max(0, room - adjustment));
        }
    }

    function _baseAt(Standing memory standing, Terms memory terms, uint256 time) private pure returns (int256) {
        return Scoring.baseAt(standing, Math.min(time, terms.clock));
    }

    function _countedAt(Standing memory standing, Terms memory terms, uint256 time) private pure returns (int256) {
        (uint256 seatPoints, ) = _pointsAt(terms, time);
        return
            SignedMath.min(terms.counted, Scoring.countable(Scoring.attested(standing, seatPoints), terms.forfeited));
    }

    function _pointsAt(Terms memory terms, uint256 time) private pure returns (uint256 total, uint256 audit) {
        // Each seat holds at most 15 points.
        unchecked {
            audit = terms.endsAt[0] > time ? terms.points[0] : 0;
            total =
                audit +
                (terms.endsAt[1] > time ? terms.points[1] : 0) +
                (terms.endsAt[2] > time ? terms.points[2] : 0);
        }
    }
}
