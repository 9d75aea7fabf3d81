// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Standing} from "./Store.sol";

/// @title What each autonomy level requires
library Autonomy {
    /// @dev How long after a suspension ends an agent cannot meet any level above Intern.
    uint40 internal constant PROBATION = 30 days;

    uint8 private constant JUNIOR_SCORE = 60;
    uint8 private constant SENIOR_SCORE = 80;
    uint8 private constant PRINCIPAL_SCORE = 90;
    uint256 private constant JUNIOR_ACTIONS = 100;
    uint256 private constant SENIOR_ACTIONS = 1000;
    uint256 private constant PRINCIPAL_ACTIONS = 5000;
    uint8 private constant PRINCIPAL_AUDIT = 10;

    /// @dev The highest level that an agent can keep with this score and safety audit.
    function ceiling(uint256 score, uint256 auditPoints) internal pure returns (Registry.AutonomyLevel) {
        if (score < JUNIOR_SCORE) return Registry.AutonomyLevel.Intern;
        if (score < SENIOR_SCORE) return Registry.AutonomyLevel.Junior;
        if (score < PRINCIPAL_SCORE || auditPoints < PRINCIPAL_AUDIT) return Registry.AutonomyLevel.Senior;
        return Registry.AutonomyLevel.Principal;
    }

    function inGoodStanding(Standing memory standing, uint256 time) internal pure returns (bool) {
        return standing.state == Registry.AgentState.Active && time >= standing.probationEndsAt;
    }

    /// @dev Whether the last write left the agent suspended, or in the 30 days after.
    function isUnderSanction(Standing memory standing) internal pure returns (bool) {
        return standing.state == Registry.AgentState.Suspended || standing.updatedAt < standing.probationEndsAt;
    }

    /// @dev Reverts with the first requirement of `level` that a settled standing does not meet.
    function checkPromotion(Standing memory standing, Registry.AutonomyLevel level) internal pure {
        if (level <= standing.level) revert Registry.NotAPromotion(standing.level, level);
        if (standing.state != Registry.AgentState.Active) revert Registry.AgentNotActive(standing.state);
        if (standing.updatedAt < standing.probationEndsAt) revert Registry.SuspendedRecently(standing.probationEndsAt);

        (uint8 score, uint256 actions) = _thresholds(level);
        if (standing.score < score) revert Registry.ScoreTooLow(standing.score, score);
        if (standing.totalActions < actions) revert Registry.TooFewActions(standing.totalActions, actions);
        if (level == Registry.AutonomyLevel.Principal && standing.auditPoints < PRINCIPAL_AUDIT) {
            revert Registry.SafetyAuditRequired(standing.auditPoints, PRINCIPAL_AUDIT);
        }
    }

    function _thresholds(Registry.AutonomyLevel level) private pure returns (uint8 score, uint256 actions) {
        if (level == Registry.AutonomyLevel.Junior) return (JUNIOR_SCORE, JUNIOR_ACTIONS);
        if (level == Registry.AutonomyLevel.Senior) return (SENIOR_SCORE, SENIOR_ACTIONS);
        return (PRINCIPAL_SCORE, PRINCIPAL_ACTIONS);
    }
}
