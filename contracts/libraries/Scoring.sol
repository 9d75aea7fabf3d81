// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Standing} from "./Store.sol";

/// @title The trust score's formula
library Scoring {
    uint8 internal constant INITIAL_SCORE = 20;
    int256 internal constant MAX_SCORE = 100;
    int256 internal constant MIN_ADJUSTMENT = -100;
    int24 internal constant NEUTRAL_RATING = 5;
    uint256 internal constant MATURITY = 180 days;

    uint256 private constant VERIFICATION_WEIGHT = 25;
    uint256 private constant DELEGATION_WEIGHT = 20;
    uint256 private constant LONGEVITY_WEIGHT = 10;
    uint256 private constant SUCCESS_WEIGHT = 20;
    uint256 private constant MIN_SAMPLE = 10;
    uint256 private constant MAX_PEER_POINTS = 10;
    int256 private constant MAX_RATING_POINTS = 5;
    int256 private constant MAX_ATTESTATION_POINTS = 25;

    function isDelegated(Standing memory standing) internal pure returns (bool) {
        return !(standing.revokedByController || standing.revokedByReporter);
    }

    /// @dev The score of a standing that was advanced to this block.
    function scoreOf(Standing memory standing) internal pure returns (uint8) {
        return withAdjustment(earnedAt(standing, standing.updatedAt), standing.adjustment);
    }

    function withAdjustment(int256 earned, int256 adjustment) internal pure returns (uint8) {
        // Both terms are within -128..127.
        unchecked {
            return uint8(uint256(_clamp(earned + adjustment, 0, MAX_SCORE)));
        }
    }

    /// @dev The score before the adjustment, -5 to 100, if no seat has ended by `time`.
    function earnedAt(Standing memory standing, uint256 time) internal pure returns (int256) {
        // Both terms are within -5..75.
        unchecked {
            return baseAt(standing, time) + attested(standing, standing.seatPoints);
        }
    }

    /// @dev The points of all attestations, -5 to 25, given those of the seats.
    function attested(Standing memory standing, uint256 seatPoints) internal pure returns (int256) {
        // No term exceeds 35.
        unchecked {
            int256 points =
                int256(seatPoints + Math.min(standing.peerPoints, MAX_PEER_POINTS)) +
                    _clamp(standing.ratingPoints, -MAX_RATING_POINTS, MAX_RATING_POINTS);
            return points < MAX_ATTESTATION_POINTS ? points : MAX_ATTESTATION_POINTS;
        }
    }

    /// @dev Those of so many attestation points that can count. Points that a penalty found above 100 never do again, or
    /// else taking them away and giving them anew would undo it.
    /// @param forfeited One bit for each point, from the lowest, which lifts -5 to -4.
    function countable(int256 points, uint256 forfeited) internal pure returns (int256) {
        if (forfeited == 0) return points;
        // There are at most 30 bits.
        unchecked {
            for (forfeited &= bitOf(points + 1) - 1; forfeited != 0; forfeited &= forfeited - 1) --points;
        }
        return points;
    }

    /// @dev The bit of the point that lifts the attestations to `points`.
    function bitOf(int256 points) internal pure returns (uint256) {
        return 1 << uint256(points + MAX_RATING_POINTS - 1);
    }

    /// @dev The four terms that the agent earns by itself, 0 to 75, at a time that is not before the last write.
    function baseAt(Standing memory standing, uint256 time) internal pure returns (int256) {
        // The common denominator takes at most 32 + 48 + 40 + 24 bits, and the numerator is at most 75 times that.
        unchecked {
            uint256 age = time - standing.registeredAt;
            uint256 checks = Math.max(standing.verifications, MIN_SAMPLE);
            uint256 actions = Math.max(standing.totalActions, MIN_SAMPLE);
            // At age zero the share is one out of one. With no branch, a gas estimate made then still holds later.
            uint256 span = age + SafeCast.toUint(age == 0);
            uint256 delegated = _delegatedSeconds(standing, time) + span - age;

            // One division, so that the floor is of the exact sum.
            uint256 conduct =
                VERIFICATION_WEIGHT * standing.passedVerifications * actions +
                    SUCCESS_WEIGHT * standing.successfulActions * checks;
            uint256 tenure =
                DELEGATION_WEIGHT * delegated * MATURITY + LONGEVITY_WEIGHT * Math.min(age, MATURITY) * span;
            return
                int256((conduct * span * MATURITY + tenure * checks * actions) / (checks * actions * span * MATURITY));
        }
    }

    /// @dev While the delegation is revoked, its term falls and longevity rises. Their sum is lowest at the returned
    /// second or the next, where the two slopes cancel.
    function troughTime(Standing memory standing) internal pure returns (uint256) {
        uint256 delegated = _delegatedSeconds(standing, standing.updatedAt);
        return standing.registeredAt + Math.sqrt((DELEGATION_WEIGHT * delegated * MATURITY) / LONGEVITY_WEIGHT);
    }

    function _delegatedSeconds(Standing memory standing, uint256 time) private pure returns (uint256) {
        // Undelegated time is a part of the time between registration and the last write.
        unchecked {
            return
                (isDelegated(standing) ? time : standing.updatedAt) -
                standing.registeredAt -
                standing.undelegatedSeconds;
        }
    }

    function _clamp(int256 value, int256 low, int256 high) private pure returns (int256) {
        return value < low ? low : (value > high ? high : value);
    }
}
