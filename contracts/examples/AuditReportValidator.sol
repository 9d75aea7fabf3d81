// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {IAgentValidator} from "../interfaces/IAgentValidator.sol";

/// @title A hook validator that turns an auditor's signed report into an attestation
/// @notice The auditor signs off chain and hands the report to the agent's controller, who pays to submit it.
/// `attestationData` is `abi.encode(uint8 score, uint64 issuedAt, uint64 deadline, bytes signature)`.
contract AuditReportValidator is IAgentValidator, EIP712 {
    bytes32 private constant REPORT_TYPEHASH = keccak256(
        "AuditReport(string agentDid,uint8 score,uint64 issuedAt,uint64 deadline)"
    );
    // How far the auditor's clock may be ahead of the chain's.
    uint64 private constant CLOCK_SLACK = 1 hours;

    IAgentTrustRegistry public immutable REGISTRY;
    address public immutable AUDITOR;

    /// @notice A report counts only if it was issued after this time. That makes each work once, and stops a
    /// controller from going back to an older, better one.
    mapping(bytes32 agentId => uint64 time) public lastIssuedAt;

    event ReportAccepted(bytes32 indexed agentId, uint8 score, uint64 issuedAt);
    event ReportsVoided(bytes32 indexed agentId);

    error NotRegistry(address caller);
    error NotAuditor(address caller);
    error ReportExpired(uint64 deadline);
    error ReportFromTheFuture(uint64 issuedAt);
    error ReportNotNewer(uint64 issuedAt, uint64 lastIssuedAt);
    error ReportOfEarlierHolder(uint64 issuedAt);
    error ReportNotSignedByAuditor();
    error AuditorControlsAgent(string agentDid);

    constructor(IAgentTrustRegistry registry, address auditor) EIP712("AuditReportValidator", "1") {
        REGISTRY = registry;
        AUDITOR = auditor;
    }

    /// @inheritdoc IAgentValidator
    function validateAgent(string calldata agentDid, bytes calldata attestationData) external returns (bool, uint8) {
        // Anyone else could use up a report without it ever reaching the registry.
        if (msg.sender != address(REGISTRY)) revert NotRegistry(msg.sender);
        (uint8 score, uint64 issuedAt, uint64 deadline, bytes memory signature) = abi.decode(
            attestationData,
            (uint8, uint64, uint64, bytes)
        );
        bytes32 agentId = keccak256(bytes(agentDid));

        if (block.timestamp > deadline) revert ReportExpired(deadline);
        // A date far ahead would block every later report.
        if (issuedAt > block.timestamp + CLOCK_SLACK) revert ReportFromTheFuture(issuedAt);
        if (issuedAt <= lastIssuedAt[agentId]) revert ReportNotNewer(issuedAt, lastIssuedAt[agentId]);
        bytes32 digest = _hashTypedDataV4(keccak256(abi.encode(REPORT_TYPEHASH, agentId, score, issuedAt, deadline)));
        if (!SignatureChecker.isValidSignatureNow(AUDITOR, digest, signature)) revert ReportNotSignedByAuditor();
        IAgentNames.Holding memory holding = REGISTRY.getAgentHolding(agentDid);
        if (holding.holder == AUDITOR) revert AuditorControlsAgent(agentDid);
        if (holding.generation != 0 && issuedAt < REGISTRY.getAgent(agentDid).registeredAt)
            revert ReportOfEarlierHolder(issuedAt);

        lastIssuedAt[agentId] = issuedAt;
        emit ReportAccepted(agentId, score, issuedAt);
        return (true, score);
    }

    /// @notice Revokes the agent's attestation, if it stands, and voids every report dated up to an hour from now. A
    /// controller would never submit a worse report, so the auditor needs this way to take one back.
    /// @param validatorDid The DID under which this contract is listed.
    function withdraw(string calldata agentDid, string calldata validatorDid) external {
        if (msg.sender != AUDITOR) revert NotAuditor(msg.sender);
        bytes32 agentId = keccak256(bytes(agentDid));
        lastIssuedAt[agentId] = uint64(block.timestamp) + CLOCK_SLACK;
        emit ReportsVoided(agentId);
        // solhint-disable-next-line no-empty-blocks
        try REGISTRY.revokeAttestation(agentDid, validatorDid) {} catch (bytes memory reason) {
            // A report that the controller is holding back must be voided too.
            if (bytes4(reason) != IAgentAttestations.NoSuchAttestation.selector) LowLevelCall.bubbleRevert(reason);
        }
    }
}
