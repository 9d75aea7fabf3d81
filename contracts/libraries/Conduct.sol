// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentReports} from "../interfaces/IAgentReports.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Autonomy} from "./Autonomy.sol";
import {Edit, Edits} from "./Edit.sol";
import {Scoring} from "./Scoring.sol";
import {Agent, Standing, Store} from "./Store.sol";
import {Timeline} from "./Timeline.sol";
import {Wallets} from "./Wallets.sol";

/// @title Reports, penalties, states and promotions
/// @dev Linked. The registry checks roles, the pause and signatures before it calls here.
library Conduct {
    uint256 private constant MAX_REASON_LENGTH = 256;
    int8 private constant FAILED_VERIFICATION_PENALTY = -5;
    int8 private constant DELEGATION_PENALTY = -10;
    int8 private constant SUSPENSION_PENALTY = -20;
    int8 private constant SCOPE_VIOLATION_PENALTY = -15;
    int8 private constant COMPLAINT_PENALTY = -5;

    /// @param delta Counts only for `Cause.Reporter`: a scope violation and a complaint have their fixed penalties.
    /// @param isMark Whether a guardian is marking a decommissioned record.
    function report(
        string calldata agentDid,
        IAgentReports.Cause cause,
        int8 delta,
        string calldata reason,
        bool isMark
    ) external {
        if (bytes(reason).length > MAX_REASON_LENGTH)
            revert IAgentReports.ReasonTooLong(bytes(reason).length, MAX_REASON_LENGTH);
        if (cause == IAgentReports.Cause.ScopeViolation) delta = SCOPE_VIOLATION_PENALTY;
        if (cause == IAgentReports.Cause.Complaint) delta = COMPLAINT_PENALTY;
        Edit memory edit = Edits.open(agentDid, isMark);
        uint8 oldScore = edit.standing.score;
        edit.adjust(cause, delta, reason);
        edit.commit(reason);
        // Whoever follows only this event still learns of a report that the limits swallowed.
        if (edit.standing.score == oldScore) emit Registry.TrustScoreUpdated(agentDid, oldScore, oldScore, reason);
    }

    function recordActions(string calldata agentDid, uint32 successes, uint32 failures) external {
        Edit memory edit = Edits.open(agentDid);
        edit.standing.successfulActions += successes;
        edit.standing.totalActions += uint48(successes) + failures;
        edit.rebase();
        emit IAgentReports.ActionsRecorded(edit.agentId, successes, failures);
        edit.commit("actions");
    }

    function recordVerification(string calldata agentDid, bool passed) external {
        Edit memory edit = Edits.open(agentDid);
        ++edit.standing.verifications;
        emit IAgentReports.VerificationRecorded(edit.agentId, passed);
        if (passed) ++edit.standing.passedVerifications;
        edit.rebase();
        if (!passed) edit.adjust(IAgentReports.Cause.FailedVerification, FAILED_VERIFICATION_PENALTY, "");
        edit.commit("verification");
    }

    function setDelegation(string calldata agentDid, IAgentReports.Party party, bool valid) external {
        bool byController = party == IAgentReports.Party.Controller;
        Edit memory edit = byController ? Edits.openAsController(agentDid, msg.sender) : Edits.open(agentDid);
        Standing memory standing = edit.standing;
        bool revoked = byController ? standing.revokedByController : standing.revokedByReporter;

        if (valid) {
            if (!revoked) revert IAgentReports.DelegationNotRevokedBy(party);
            emit IAgentReports.DelegationRestored(edit.agentId, party);
        } else {
            if (revoked) revert IAgentReports.DelegationAlreadyRevoked(party);
            emit IAgentReports.DelegationRevoked(edit.agentId, party);
            if (Scoring.isDelegated(standing))
                edit.adjust(IAgentReports.Cause.DelegationRevoked, DELEGATION_PENALTY, "");
        }
        if (byController) standing.revokedByController = !valid;
        else standing.revokedByReporter = !valid;
        edit.commit("delegation");
        Wallets.followRecord(agentDid);
    }

    function setState(string calldata agentDid, Registry.AgentState to, bool asGuardian) external {
        Edit memory edit = Edits.open(agentDid);
        Registry.AgentState from = edit.standing.state;
        _checkStateChange(edit, to, asGuardian);

        edit.standing.state = to;
        emit Registry.AgentStateChanged(agentDid, from, to);
        if (from == Registry.AgentState.Suspended)
            edit.standing.probationEndsAt = uint40(block.timestamp) + Autonomy.PROBATION;
        if (to == Registry.AgentState.Suspended) edit.adjust(IAgentReports.Cause.Suspension, SUSPENSION_PENALTY, "");
        if (to == Registry.AgentState.Decommissioned) {
            if (from == Registry.AgentState.Suspended || Store.agent(edit.agentId).controller != msg.sender)
                emit Registry.AgentEndedByGuardian(edit.agentId, msg.sender);
            emit Registry.AgentDecommissioned(agentDid);
        }
        edit.commit("suspension");
        Wallets.followRecord(agentDid);
    }

    function promote(string calldata agentDid, Registry.AutonomyLevel level, address actor, bool isReporter) external {
        Edit memory edit = Edits.open(agentDid);
        if (Store.agent(edit.agentId).controller != actor) {
            if (!isReporter) revert Registry.NotController(agentDid, actor);
            if (level > Registry.AutonomyLevel.Junior) revert Registry.OperatorApprovalRequired(level);
        }
        Autonomy.checkPromotion(edit.standing, level);

        emit Registry.AgentPromoted(agentDid, edit.standing.level, level);
        edit.standing.level = level;
        edit.save();
    }

    function refresh(string calldata agentDid) external {
        Edit memory edit = Edits.open(agentDid);
        if (edit.timeActed) edit.save();
    }

    function shareBar(string calldata agentDid) external {
        Wallets.followRecord(agentDid);
    }

    /// @dev The score and the level at this block.
    function figures(Agent storage agent) external view returns (uint8, Registry.AutonomyLevel) {
        Standing memory standing = agent.standing;
        Timeline.advance(standing, agent);
        return (Scoring.scoreOf(standing), standing.level);
    }

    function _checkStateChange(Edit memory edit, Registry.AgentState to, bool asGuardian) private view {
        Registry.AgentState from = edit.standing.state;
        if (from == Registry.AgentState.Suspended || to == Registry.AgentState.Suspended) {
            if (!asGuardian) revert Registry.NotGuardian(msg.sender);
        } else {
            bool guardianSuffices = asGuardian && to == Registry.AgentState.Decommissioned;
            if (!guardianSuffices && Store.agent(edit.agentId).controller != msg.sender) {
                revert Registry.NotController(edit.agentDid, msg.sender);
            }
            if (to == Registry.AgentState.Registered) revert Registry.InvalidStateChange(from, to);
        }
        if (from == to) revert Registry.InvalidStateChange(from, to);
    }
}
