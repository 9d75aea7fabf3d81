// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

/// @title What reporters and controllers say of an agent's conduct
/// @notice Reports are accepted in every state but Decommissioned. Such a record takes only a guardian's scope
/// violations, complaints and negative adjustments.
interface IAgentReports {
    /// @notice What changed an agent's adjustment. All but `Reporter` are fixed penalties.
    enum Cause {
        Reporter,
        FailedVerification,
        DelegationRevoked,
        Suspension,
        ScopeViolation,
        Complaint
    }

    /// @notice The two parties that can revoke a delegation. It is valid while neither has.
    enum Party {
        Controller,
        Reporter
    }

    struct ActionBatch {
        string agentDid;
        uint32 successes;
        uint32 failures;
    }

    event ActionsRecorded(bytes32 indexed agentId, uint32 successes, uint32 failures);
    event VerificationRecorded(bytes32 indexed agentId, bool passed);
    event DelegationRevoked(bytes32 indexed agentId, Party party);
    event DelegationRestored(bytes32 indexed agentId, Party party);
    /// @param adjustment The agent's whole adjustment afterwards, limits applied.
    event ScoreAdjusted(bytes32 indexed agentId, Cause cause, int8 delta, int8 adjustment, string reason);
    /// @notice The limit of 100 changed the adjustment: points above it came off, or held ones came back.
    event SurplusDropped(bytes32 indexed agentId, int8 adjustment);
    /// @param surplus How much of what came off the adjustment will come back as attestation points go.
    event SurplusHeld(bytes32 indexed agentId, uint8 surplus);
    /// @notice A penalty has made the surplus permanent: these attestation points will not count, whoever gives them.
    /// @param forfeited All so far, with one bit for each point. The lowest is the point that lifts -5 to -4.
    event PointsForfeited(bytes32 indexed agentId, uint32 forfeited);

    error ReasonTooLong(uint256 length, uint256 maxLength);
    error EmptyBatch(uint256 index);
    error DelegationAlreadyRevoked(Party party);
    error DelegationNotRevokedBy(Party party);

    /// @notice Records actions of many agents, all or none. Each entry counts as one step. Reporter only.
    function recordActions(ActionBatch[] calldata batches) external;

    /// @notice Records an identity check. A failed one costs 5 points. Reporter only.
    function recordVerification(string calldata agentDid, bool passed) external;

    /// @notice Records that the agent acted outside its scope, which costs 15 points. Reporter only.
    function reportScopeViolation(string calldata agentDid, string calldata reason) external;

    /// @notice Records a complaint, which costs 5 points. Reporter only.
    function reportComplaint(string calldata agentDid, string calldata reason) external;

    /// @notice Revokes the delegation as a reporter, or lifts the reporters' revocation. Losing it costs 10 points.
    function reportDelegation(string calldata agentDid, bool valid) external;

    /// @notice Revokes the delegation as its controller. Losing it costs 10 points.
    function revokeDelegation(string calldata agentDid) external;

    /// @notice Lifts the controller's own revocation.
    function restoreDelegation(string calldata agentDid) external;
}
