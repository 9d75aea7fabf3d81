// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

import {IAgentAttestations} from "./IAgentAttestations.sol";
import {IAgentNames} from "./IAgentNames.sol";
import {IAgentReports} from "./IAgentReports.sol";

/// @title The registry of agents, their trust scores and their earned autonomy
/// @notice DIDs are passed in canonical form. Views give the value at the current block's time.
interface IAgentTrustRegistry is IAgentNames, IAgentReports, IAgentAttestations {
    enum AgentState {
        Registered,
        Active,
        Suspended,
        Decommissioned
    }

    enum AutonomyLevel {
        Intern,
        Junior,
        Senior,
        Principal
    }

    struct AgentRecord {
        string agentDid;
        string operatorDid;
        uint8 trustScore;
        AgentState state;
        AutonomyLevel autonomy;
        uint256 registeredAt;
        uint256 lastUpdated;
        uint256 totalActions;
        uint256 successfulActions;
        string[] capabilities;
    }

    event AgentRegistered(string agentDid, string operatorDid);
    event TrustScoreUpdated(string agentDid, uint8 oldScore, uint8 newScore, string reason);
    event AgentStateChanged(string agentDid, AgentState oldState, AgentState newState);
    event AgentPromoted(string agentDid, AutonomyLevel oldLevel, AutonomyLevel newLevel);
    event AgentDemoted(bytes32 indexed agentId, AutonomyLevel oldLevel, AutonomyLevel newLevel);
    /// @notice Comes right before `AgentDecommissioned`, unless the controller ended the agent by its own right.
    event AgentEndedByGuardian(bytes32 indexed agentId, address indexed guardian);
    event AgentDecommissioned(string agentDid);
    /// @notice Whether this record, of a DID that names a wallet, now makes `isTrusted` false for all that wallet's DIDs.
    event WalletBarChanged(bytes32 indexed agentId, bool barred);
    /// @notice An admin has shown that it can act.
    event AdminAccepted(address indexed admin);
    /// @notice From here on the views follow this version's rules.
    event VersionStarted(uint8 version);
    event Paused(address account);
    event Unpaused(address account);

    error UnknownAgent(string agentDid);
    error AgentIsDecommissioned(string agentDid);
    /// @notice A suspended agent cannot change hands.
    error AgentIsSuspended(string agentDid);
    error NotController(string agentDid, address account);
    error NotGuardian(address account);
    error InvalidStateChange(AgentState from, AgentState to);
    error NotAPromotion(AutonomyLevel current, AutonomyLevel requested);
    error AgentNotActive(AgentState state);
    error SuspendedRecently(uint256 eligibleAt);
    error ScoreTooLow(uint8 score, uint8 required);
    error TooFewActions(uint256 actions, uint256 required);
    error OperatorApprovalRequired(AutonomyLevel level);
    error SafetyAuditRequired(uint8 points, uint8 required);
    error EnforcedPause();
    error ExpectedPause();
    /// @notice The admin is the zero address, or is also the relayer.
    error InvalidAdmin(address admin);
    /// @notice No other admin has accepted the role.
    error LastAdmin(address admin);

    /// @notice Registers an agent, with the caller as its controller. It starts Registered, an Intern, with 20 points.
    /// @param operatorDid Belongs to the first address that uses it.
    /// @param capabilities At most 32, each 1 to 64 printable ASCII bytes.
    function registerAgent(
        string calldata agentDid,
        string calldata operatorDid,
        string[] calldata capabilities
    ) external;

    /// @notice Adds `delta` to the agent's adjustment. Reporter only, but a guardian may take points from a
    /// decommissioned agent.
    /// @param reason At most 256 bytes.
    function updateTrustScore(string calldata agentDid, int8 delta, string calldata reason) external;

    /// @notice Changes the state. The controller activates. Only the guardian moves an agent to or from Suspended, and
    /// a suspension costs 20 points and makes it an Intern. Either decommissions, which is final.
    function setAgentState(string calldata agentDid, AgentState state) external;

    /// @notice Raises the agent to a level whose requirements it meets. The controller's call is the operator's
    /// approval. A reporter may grant Junior.
    function promoteAgent(string calldata agentDid, AutonomyLevel level) external;

    /// @notice Like `promoteAgent`, with the controller as signer.
    /// @dev Signs `Promote(string agentDid,uint8 level,uint256 nonce,uint256 deadline)`.
    function promoteAgentBySig(
        string calldata agentDid,
        AutonomyLevel level,
        Authorization calldata authorization
    ) external;

    /// @notice Records one action. Reporter only.
    function recordAction(string calldata agentDid, bool success) external;

    /// @notice Attests with the default life. Only the validator's address or the reviewing agent's controller.
    /// @param score At most 15 for a safety audit, 5 for a peer review, and 10 for the rest.
    function addAttestation(string calldata agentDid, string calldata validatorDid, uint8 score) external;

    /// @notice Ends the agent for good. Its record stays readable, and it stops ageing. Controller, or guardian.
    function decommissionAgent(string calldata agentDid) external;

    /// @notice Like `setAgentState`, using only the caller's rights as controller. An account that is also a guardian
    /// can act for an operator this way with no risk of ending a suspension.
    function setOwnAgentState(string calldata agentDid, AgentState state) external;

    /// @notice Stores what time has changed, so that expiries and demotions get their events. Anyone may call it. It
    /// leaves the record alone if nothing changed.
    function refresh(string calldata agentDid) external;

    /// @notice Makes a bar from before version 3 hold for the other DIDs of the agent's wallet, as later ones do by
    /// themselves. Anyone may call it, and a second call does nothing.
    function shareBar(string calldata agentDid) external;

    /// @notice Marks the moment from which this version's rules hold, so that an upgrade rewrites no agent's past. An upgrade
    /// calls it, or else most writes do. Anyone may, and a second call does nothing.
    function startVersion() external;

    /// @notice Stops all writes but the guardian's, the curator's and those that only lower trust. Views keep answering.
    /// Guardian only.
    function pause() external;

    /// @notice Ends a pause. Guardian only.
    function unpause() external;

    /// @notice Whether writes are paused.
    function paused() external view returns (bool);

    /// @notice The agent's record. Reverts for an unknown agent. `operatorDid` is empty if that DID was reclaimed.
    function getAgent(string calldata agentDid) external view returns (AgentRecord memory);

    /// @notice Whether the agent is Active, has a valid delegation, and meets both minimums. For a DID that names a
    /// wallet, no other DID of that wallet may be suspended, decommissioned or without a delegation. Never reverts.
    function isTrusted(string calldata agentDid, uint8 minScore, AutonomyLevel minLevel) external view returns (bool);
}
