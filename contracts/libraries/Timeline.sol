// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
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
    }

    /// @dev Brings a copy of the agent's standing up to this block, all but `score` and a surplus that it has right now.
    /// @return lapsed A bit for each seat whose attestation has ended.
    function advance(Standing memory standing, Agent storage agent) internal view returns (uint256 lapsed) {
        uint24 removals = Store.root().removals;
        if (!isQuiet(standing, removals)) {
            Terms memory terms = _terms(agent, standing.removalsSeen != removals);
            bool delegated = Scoring.isDelegated(standing);
            lapsed = _sumUp(standing, terms);
            if (lapsed != 0 || !delegated) {
                if (standing.level != Registry.AutonomyLevel.Intern) standing.level = _levelKept(standing, terms);
                standing.adjustment = _adjustmentKept(standing, terms, block.timestamp);
            }
            if (!delegated) standing.undelegatedSeconds += uint40(block.timestamp) - standing.updatedAt;
        }
        standing.removalsSeen = removals;
        standing.updatedAt = uint40(block.timestamp);
    }

    /// @dev Whether the score can only have risen since the last write. The seats then need not be read.
    function isQuiet(Standing memory standing, uint24 removals) internal view returns (bool) {
        uint40 nextExpiry = standing.nextExpiry;
        return
            Scoring.isDelegated(standing) &&
            nextExpiry > block.timestamp &&
            (standing.removalsSeen == removals || nextExpiry == NEVER);
    }

    /// @dev Sums up the seats of an advanced standing again, after one of them was changed.
    function recount(Standing memory standing, Agent storage agent) internal view {
        _sumUp(standing, _terms(agent, false));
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
            (uint256 seatPoints, uint256 auditPoints) = _pointsAt(terms, time);
            int256 earned = Scoring.earnedAt(standing, time, seatPoints);
            uint8 score = Scoring.withAdjustment(earned, _adjustmentKept(standing, terms, time));
            Registry.AutonomyLevel level = Autonomy.ceiling(score, auditPoints);
            if (level < lowest) lowest = level;
        }
    }

    /// @dev What age earns above 100 is lost even if no write sees it, or else the score after a fall would depend on
    /// whether somebody called `refresh` before it. The score peaks right before a seat ends, or at maturity.
    function _adjustmentKept(
        Standing memory standing,
        Terms memory terms,
        uint256 until
    ) private pure returns (int8 adjustment) {
        adjustment = standing.adjustment;
        if (adjustment <= 0) return adjustment;
        for (uint256 i; i <= SEAT_COUNT; ++i) {
            uint256 fallsAt = i < SEAT_COUNT ? terms.endsAt[i] : standing.registeredAt + Scoring.MATURITY + 1;
            if (fallsAt <= standing.updatedAt || fallsAt > until) continue;
            (uint256 seatPoints, ) = _pointsAt(terms, fallsAt - 1);
            int256 headroom = Scoring.MAX_SCORE - Scoring.earnedAt(standing, fallsAt - 1, seatPoints);
            if (headroom < adjustment) adjustment = int8(headroom);
        }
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
