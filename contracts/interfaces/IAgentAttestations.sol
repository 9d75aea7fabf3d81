// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

import {ISignedCalls} from "./ISignedCalls.sol";

/// @title Validators and what they attest
/// @notice In every event `validatorId` is keccak256 of the DID of the validator or reviewing agent.
interface IAgentAttestations is ISignedCalls {
    /// @notice An agent has one standing attestation of each of the first three types, and these expire. Peer reviews
    /// and user ratings are running totals with one entry per attester.
    enum AttestationType {
        SafetyAudit,
        CapabilityVerification,
        ComplianceCertificate,
        PeerReview,
        UserRating
    }

    enum ValidatorType {
        SafetyAuditor,
        Platform,
        Regulator,
        RatingProvider
    }

    /// @param expiresAt The Unix second from which it no longer counts, at most 3,650 days ahead. Zero means 365 days.
    /// Peer reviews and ratings take only zero.
    /// @param evidenceHash Any commitment to the evidence behind it, or zero.
    struct AttestationRequest {
        string agentDid;
        string validatorDid;
        uint8 score;
        uint64 expiresAt;
        bytes32 evidenceHash;
    }

    /// @param stands False if there is none, and then the rest is zero.
    /// @param expiresAt Zero for a peer review or a rating.
    struct Attestation {
        bool stands;
        AttestationType attestationType;
        uint8 score;
        uint64 expiresAt;
    }

    event ValidatorAdded(
        bytes32 indexed validatorId,
        address indexed account,
        ValidatorType validatorType,
        bool isHook,
        string validatorDid,
        string name
    );
    event ValidatorRemoved(bytes32 indexed validatorId);
    event ValidatorConsentChanged(bytes32 indexed agentId, bytes32 indexed validatorId, bool given);
    /// @notice Replaces the standing attestation of this type or, for running totals, this attester's entry.
    event AttestationAdded(
        bytes32 indexed agentId,
        bytes32 indexed validatorId,
        AttestationType attestationType,
        uint8 score,
        uint64 expiresAt,
        bytes32 evidenceHash,
        string validatorDid
    );
    event AttestationRevoked(bytes32 indexed agentId, bytes32 indexed validatorId, AttestationType attestationType);
    /// @notice A write found that the standing attestation had expired, or that its validator had been removed.
    event AttestationLapsed(bytes32 indexed agentId, AttestationType attestationType);

    error ValidatorAlreadyListed(string validatorDid);
    error UnknownValidator(string validatorDid);
    error InvalidValidatorAccount(address account);
    error InvalidValidatorName(uint256 length, uint256 maxLength);
    error NotAttester(string validatorDid, address account);
    error SelfAttestation(string agentDid);
    error ReviewerNotEligible(string reviewerDid, uint8 score, uint8 mustExceed);
    error ScoreOutOfRange(uint8 score, uint8 maxScore);
    error ExpiryOutOfRange(uint64 expiresAt, uint64 earliest, uint64 latest);
    /// @notice Another validator's attestation of this type stands, and the controller has not agreed to replace it.
    error ReplacementNeedsConsent(string agentDid, AttestationType attestationType);
    error NoSuchAttestation(string agentDid, string validatorDid);
    error AttesterStillListed(string validatorDid);
    /// @notice This controller's review through another of its agents stands.
    error ControllerHasReviewed(string agentDid, address controller);
    error NotAHook(string validatorDid);
    /// @param reason The first 256 bytes of the hook's revert data; empty if it ran out of gas.
    error HookReverted(bytes reason);
    error HookAnswerMalformed();
    error HookRefused();
    error HookReentered();

    /// @notice Lists a validator. Curator only.
    /// @param isHook Whether `account` implements `IAgentValidator`.
    function addValidator(
        string calldata validatorDid,
        string calldata name,
        ValidatorType validatorType,
        address account,
        bool isHook
    ) external;

    /// @notice Removes a validator. Its expiring attestations stop counting at once, and its ratings can be pruned.
    /// Listing the DID again brings none of them back. Curator only.
    function removeValidator(string calldata validatorDid) external;

    /// @notice Lets a validator replace another's standing attestation, once. Controller only.
    function setValidatorConsent(string calldata agentDid, string calldata validatorDid, bool given) external;

    /// @notice Like `addAttestation`, with an expiry and an evidence hash.
    function attest(AttestationRequest calldata request) external;

    /// @notice Like `attest`, for the signer.
    /// @dev Signs `Attest(string agentDid,string validatorDid,uint8 score,uint64 expiresAt,bytes32 evidenceHash,uint256
    /// nonce,uint256 deadline)`.
    function attestBySig(AttestationRequest calldata request, Authorization calldata authorization) external;

    /// @notice Withdraws an attestation, and voids what the caller has signed about it so far. Only the validator's
    /// address or the reviewing agent's controller.
    function revokeAttestation(string calldata agentDid, string calldata validatorDid) external;

    /// @notice Like `revokeAttestation`, for the signer. Under a dated key it is taken even if no attestation stands yet.
    /// @dev Signs `Revoke(string agentDid,string validatorDid,uint256 nonce,uint256 deadline)`.
    function revokeAttestationBySig(
        string calldata agentDid,
        string calldata validatorDid,
        Authorization calldata authorization
    ) external;

    /// @notice Drops a removed provider's rating, an attestation whose attester is now the agent's controller, or a review
    /// whose reviewer is not Active, has no valid delegation, has changed hands or was reclaimed. Anyone. Version 1 kept
    /// no note of who gave a review, so the curator can drop any review of that time.
    function pruneAttestation(string calldata agentDid, string calldata validatorDid) external;

    /// @notice Drops one of two reviews by one controller, which version 1 allowed. Anyone.
    /// @param keptDid The other reviewer. Its score must not be the lower one.
    function pruneDuplicateReview(
        string calldata agentDid,
        string calldata reviewerDid,
        string calldata keptDid
    ) external;

    /// @notice Runs a hook validator and stores its answer, with keccak256 of the data as evidence. Controller only,
    /// and the call is its consent to a replacement. Any misbehaviour of the hook reverts the whole call.
    function requestValidation(
        string calldata agentDid,
        string calldata validatorDid,
        bytes calldata attestationData
    ) external;

    /// @notice The attestation of this validator or reviewer that counts for the agent now. Never reverts.
    function getAttestation(
        string calldata agentDid,
        string calldata validatorDid
    ) external view returns (Attestation memory);

    /// @notice A listed validator. `account` is zero if there is none.
    function getValidator(
        string calldata validatorDid
    ) external view returns (address account, ValidatorType validatorType, bool isHook);
}
