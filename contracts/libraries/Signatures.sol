// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {ISignedCalls} from "../interfaces/ISignedCalls.sol";
import {Epochs} from "./Epochs.sol";

/// @title The EIP-712 forms of the registry's calls
/// @dev Linked. It takes a call undecoded, since encoding four of them again would take much of the registry's room.
library Signatures {
    bytes32 private constant REGISTER_TYPEHASH = keccak256(
        "Register(string agentDid,string operatorDid,string[] capabilities,address controller,bool activate,uint256 nonce,uint256 deadline)"
    );
    bytes32 private constant PROMOTE_TYPEHASH = keccak256(
        "Promote(string agentDid,uint8 level,uint256 nonce,uint256 deadline)"
    );
    bytes32 private constant ATTEST_TYPEHASH = keccak256(
        "Attest(string agentDid,string validatorDid,uint8 score,uint64 expiresAt,bytes32 evidenceHash,uint256 nonce,uint256 deadline)"
    );
    bytes32 private constant REVOKE_TYPEHASH = keccak256(
        "Revoke(string agentDid,string validatorDid,uint256 nonce,uint256 deadline)"
    );

    /// @dev Reverts unless every signature in a `…BySig` call is its signer's, and within its deadline.
    /// @return The earliest epoch that their nonces may have.
    function verify(bytes calldata call, bytes32 domain) external view returns (uint256) {
        (bytes4 selector, bytes calldata args) = (bytes4(call), call[4:]);
        if (selector == IAgentNames.registerAgentBySig.selector) return _registration(args, domain);
        if (selector == IAgentTrustRegistry.promoteAgentBySig.selector) return _promotion(args, domain);
        if (selector == IAgentAttestations.attestBySig.selector) return _attestation(args, domain);
        assert(selector == IAgentAttestations.revokeAttestationBySig.selector);
        return _revocation(args, domain);
    }

    function _registration(bytes calldata args, bytes32 domain) private view returns (uint256) {
        (IAgentNames.Registration memory registration, ISignedCalls.Authorization[] memory authorizations) = abi.decode(
            args,
            (IAgentNames.Registration, ISignedCalls.Authorization[])
        );
        (bytes32 agentId, bytes32 operatorId) = (_hash(registration.agentDid), _hash(registration.operatorDid));
        bytes32[] memory capabilities = new bytes32[](registration.capabilities.length);
        for (uint256 i; i < capabilities.length; ++i) capabilities[i] = _hash(registration.capabilities[i]);
        bytes memory fields = abi.encode(
            REGISTER_TYPEHASH,
            agentId,
            operatorId,
            keccak256(abi.encodePacked(capabilities)),
            registration.controller,
            registration.activate
        );
        for (uint256 i; i < authorizations.length; ++i) _check(fields, authorizations[i], domain);
        return Math.max(Epochs.ofDid(agentId), Epochs.ofDid(operatorId));
    }

    function _promotion(bytes calldata args, bytes32 domain) private view returns (uint256) {
        (string memory agentDid, uint8 level, ISignedCalls.Authorization memory authorization) = abi.decode(
            args,
            (string, uint8, ISignedCalls.Authorization)
        );
        bytes32 agentId = _hash(agentDid);
        _check(abi.encode(PROMOTE_TYPEHASH, agentId, level), authorization, domain);
        return Epochs.ofDid(agentId);
    }

    function _attestation(bytes calldata args, bytes32 domain) private view returns (uint256) {
        (IAgentAttestations.AttestationRequest memory request, ISignedCalls.Authorization memory authorization) = abi
            .decode(args, (IAgentAttestations.AttestationRequest, ISignedCalls.Authorization));
        (bytes32 agentId, bytes32 validatorId) = (_hash(request.agentDid), _hash(request.validatorDid));
        _check(
            abi.encode(ATTEST_TYPEHASH, agentId, validatorId, request.score, request.expiresAt, request.evidenceHash),
            authorization,
            domain
        );
        return Math.max(Epochs.ofDid(agentId), Epochs.ofDid(validatorId));
    }

    function _revocation(bytes calldata args, bytes32 domain) private view returns (uint256) {
        (string memory agentDid, string memory validatorDid, ISignedCalls.Authorization memory authorization) = abi
            .decode(args, (string, string, ISignedCalls.Authorization));
        (bytes32 agentId, bytes32 validatorId) = (_hash(agentDid), _hash(validatorDid));
        _check(abi.encode(REVOKE_TYPEHASH, agentId, validatorId), authorization, domain);
        return Math.max(Epochs.ofDid(agentId), Epochs.ofDid(validatorId));
    }

    /// @param fields The encoded struct up to its last two members, the nonce and the deadline.
    function _check(bytes memory fields, ISignedCalls.Authorization memory authorization, bytes32 domain) private view {
        if (block.timestamp > authorization.deadline) revert ISignedCalls.SignatureExpired(authorization.deadline);
        bytes32 digest = MessageHashUtils.toTypedDataHash(
            domain,
            keccak256(abi.encodePacked(fields, authorization.nonce, authorization.deadline))
        );
        if (!SignatureChecker.isValidSignatureNow(authorization.signer, digest, authorization.signature))
            revert ISignedCalls.InvalidSignature(authorization.signer);
    }

    function _hash(string memory text) private pure returns (bytes32) {
        return keccak256(bytes(text));
    }
}
