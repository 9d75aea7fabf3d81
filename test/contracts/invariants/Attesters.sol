// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations as Api} from "../../../contracts/interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry as Registry} from "../../../contracts/interfaces/IAgentTrustRegistry.sol";
import {VM} from "./ICheats.sol";
import {World} from "./World.sol";

/// @title What the attesters say of the agent, and their own record of it
abstract contract Attesters is World {
    /// @dev An attestation, or with `stands` false a revocation.
    struct Word {
        bool stands;
        uint8 score;
        uint64 expiresAt;
    }

    Word[ATTESTERS] private _lastWords;
    uint64 private _signatures;

    function _anyWord(uint256 attester, uint256 dice) internal view returns (Word memory word) {
        if (dice % 4 == 0) return word;
        uint256 most = [15, 10, 10, 10, 10, 5, 5][attester];
        uint256 life = [1 hours, 20 days, 400 days][(dice / 4) % 3];
        uint256 score = (dice / 12) % 2 == 0 ? most : (dice / 24) % (most + 1);
        return Word(true, uint8(score), attester < 3 ? uint64(VM.getBlockTimestamp() + life) : 0);
    }

    function _say(uint256 attester, Word memory word, bool isSigned) internal returns (bool taken) {
        taken = isSigned ? _send(ADMIN, _signedCall(attester, word)) : _send(_actorOf(attester), _call(attester, word));
        if (taken) _noteWord(attester, word);
    }

    function _noteWord(uint256 attester, Word memory word) internal {
        _lastWords[attester] = word;
    }

    /// @dev It finds out by a revocation that it undoes, which every release has.
    function _standingWord(uint256 attester) internal returns (Word memory word) {
        uint256 before = VM.snapshotState();
        _send(ADMIN, abi.encodeCall(Registry.unpause, ()));
        bool stands = _send(_actorOf(attester), _call(attester, word));
        VM.revertToStateAndDelete(before);
        if (stands) word = _lastWords[attester];
    }

    function _call(uint256 attester, Word memory word) internal pure returns (bytes memory) {
        string memory did = _attesterDid(attester);
        if (!word.stands) return abi.encodeCall(Api.revokeAttestation, (AGENT, did));
        if (word.expiresAt == 0) return abi.encodeCall(Registry.addAttestation, (AGENT, did, word.score));
        return abi.encodeCall(Api.attest, (Api.AttestationRequest(AGENT, did, word.score, word.expiresAt, 0)));
    }

    /// @dev Under a dated key, as the SDK signs.
    function _signedCall(uint256 attester, Word memory word) internal returns (bytes memory) {
        string memory did = _attesterDid(attester);
        bytes memory fields = abi.encode(keccak256(bytes(AGENT)), keccak256(bytes(did)));
        uint192 key = (uint192(0xda7ed000) << 160) | (uint192(++_signatures) << 96);
        if (!word.stands) {
            fields = bytes.concat(
                keccak256("Revoke(string agentDid,string validatorDid,uint256 nonce,uint256 deadline)"),
                fields
            );
            return abi.encodeCall(Api.revokeAttestationBySig, (AGENT, did, _sign(_actorOf(attester), fields, key)));
        }
        fields = bytes.concat(
            keccak256(
                "Attest(string agentDid,string validatorDid,uint8 score,uint64 expiresAt,bytes32 evidenceHash,uint256 nonce,uint256 deadline)"
            ),
            fields,
            abi.encode(word.score, word.expiresAt, 0)
        );
        Api.AttestationRequest memory request = Api.AttestationRequest(AGENT, did, word.score, word.expiresAt, 0);
        return abi.encodeCall(Api.attestBySig, (request, _sign(_actorOf(attester), fields, key)));
    }
}
