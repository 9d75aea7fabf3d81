// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP712Upgradeable} from "@openzeppelin/contracts-upgradeable/utils/cryptography/EIP712Upgradeable.sol";
import {NoncesKeyedUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/NoncesKeyedUpgradeable.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {IAgentAttestations} from "./interfaces/IAgentAttestations.sol";
import {IAgentNames} from "./interfaces/IAgentNames.sol";
import {ISignedCalls} from "./interfaces/ISignedCalls.sol";

/// @title The EIP-712 forms of the registry's calls
/// @dev Each `_signerOf…` checks a signature, uses up its nonce and returns who signed.
abstract contract SignedCalls is ISignedCalls, EIP712Upgradeable, NoncesKeyedUpgradeable {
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

    /// @inheritdoc ISignedCalls
    function cancelNonce(uint192 key) external {
        _useNonce(msg.sender, key);
    }

    function _signersOfRegistration(
        IAgentNames.Registration calldata registration,
        Authorization[] calldata authorizations
    ) internal returns (address[] memory signers) {
        bytes32[] memory capabilities = new bytes32[](registration.capabilities.length);
        for (uint256 i; i < capabilities.length; ++i) capabilities[i] = _hash(registration.capabilities[i]);
        bytes memory fields = abi.encode(
            REGISTER_TYPEHASH,
            _hash(registration.agentDid),
            _hash(registration.operatorDid),
            keccak256(abi.encodePacked(capabilities)),
            registration.controller,
            registration.activate
        );

        signers = new address[](authorizations.length);
        for (uint256 i; i < signers.length; ++i) signers[i] = _signer(fields, authorizations[i]);
    }

    function _signerOfPromotion(
        string calldata agentDid,
        uint8 level,
        Authorization calldata authorization
    ) internal returns (address) {
        return _signer(abi.encode(PROMOTE_TYPEHASH, _hash(agentDid), level), authorization);
    }

    function _signerOfAttestation(
        IAgentAttestations.AttestationRequest calldata request,
        Authorization calldata authorization
    ) internal returns (address) {
        bytes memory fields = abi.encode(
            ATTEST_TYPEHASH,
            _hash(request.agentDid),
            _hash(request.validatorDid),
            request.score,
            request.expiresAt,
            request.evidenceHash
        );
        return _signer(fields, authorization);
    }

    function _signerOfRevocation(
        string calldata agentDid,
        string calldata validatorDid,
        Authorization calldata authorization
    ) internal returns (address) {
        return _signer(abi.encode(REVOKE_TYPEHASH, _hash(agentDid), _hash(validatorDid)), authorization);
    }

    /// @param fields The encoded struct up to its last two members, the nonce and the deadline.
    function _signer(bytes memory fields, Authorization calldata authorization) private returns (address signer) {
        if (block.timestamp > authorization.deadline) revert SignatureExpired(authorization.deadline);
        signer = authorization.signer;
        bytes32 digest = _hashTypedDataV4(
            keccak256(abi.encodePacked(fields, authorization.nonce, authorization.deadline))
        );
        if (!SignatureChecker.isValidSignatureNowCalldata(signer, digest, authorization.signature))
            revert InvalidSignature(signer);
        _useCheckedNonce(signer, authorization.nonce);
    }

    function _hash(string calldata text) private pure returns (bytes32) {
        return keccak256(bytes(text));
    }
}
