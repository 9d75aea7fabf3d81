// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentTrustRegistry as Registry} from "../../../contracts/interfaces/IAgentTrustRegistry.sol";
import {VM} from "./ICheats.sol";

/// @title A registry with its cast, and the means to act on it
/// @dev It deploys bytecode from a file, so that REGISTRY_ARTIFACTS can point the same tests at a release.
abstract contract World {
    // The actors, by their private keys.
    uint256 internal constant ADMIN = 1;
    uint256 internal constant OWNER = 2;
    uint256 internal constant FRIEND = 3;
    uint256 internal constant AUDITOR = 4;
    uint256 internal constant RATER = 5;
    uint256 internal constant ACTORS = 6;

    string internal constant AGENT = "did:web:agent.example";
    // The four types of validator, a second rating provider, and two reviewers.
    uint256 internal constant VALIDATORS = 5;
    uint256 internal constant ATTESTERS = 7;

    Registry public registry;
    address internal implementation;
    /// @notice A call that failed with a panic or no reason, if one has.
    bytes4 public crashed;

    function _deploy() internal {
        string memory json = VM.readFile(VM.envOr("REGISTRY_ARTIFACTS", "ignition/artifacts.generated.json"));
        string memory code = VM.parseJsonString(json, ".AgentTrustRegistry.bytecode");
        string[5] memory libraries = ["Attestations", "Conduct", "Names", "Signatures", "Validators"];
        for (uint256 i; i < libraries.length; ++i) {
            bytes memory name = abi.encodePacked("project/contracts/libraries/", libraries[i], ".sol:", libraries[i]);
            string memory placeholder = string.concat("__$", _hex(abi.encodePacked(bytes17(keccak256(name)))), "$__");
            address deployed = _create(VM.parseJsonString(json, string.concat(".", libraries[i], ".bytecode")), "");
            code = VM.replace(code, placeholder, _hex(abi.encodePacked(deployed)));
        }
        implementation = _create(code, "");
        bytes memory setUp = abi.encodeWithSignature("initialize(address,address)", VM.addr(ADMIN), address(0));
        registry = Registry(
            _create(VM.parseJsonString(json, ".ERC1967Proxy.bytecode"), abi.encode(implementation, setUp))
        );
    }

    /// @return taken Whether the registry took the call.
    function _send(uint256 actor, bytes memory call) internal returns (bool taken) {
        VM.prank(VM.addr(actor));
        bytes memory reason;
        // solhint-disable-next-line avoid-low-level-calls
        (taken, reason) = address(registry).call(call);
        if (!taken && (reason.length == 0 || bytes4(reason) == bytes4(keccak256("Panic(uint256)"))))
            crashed = bytes4(call);
    }

    /// @param fields The encoded struct without its nonce and deadline.
    function _sign(
        uint256 actor,
        bytes memory fields,
        uint192 key
    ) internal view returns (Registry.Authorization memory signed) {
        signed.signer = VM.addr(actor);
        signed.deadline = type(uint40).max;
        (, bytes memory nonce) = address(registry).staticcall(
            abi.encodeWithSignature("nonces(address,uint192)", signed.signer, key)
        );
        signed.nonce = abi.decode(nonce, (uint256));
        bytes32 domain = keccak256(
            abi.encode(
                keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"),
                keccak256("AgentTrustRegistry"),
                keccak256("1"),
                block.chainid,
                registry
            )
        );
        bytes32 hash = keccak256(abi.encodePacked(fields, signed.nonce, signed.deadline));
        (uint8 v, bytes32 r, bytes32 s) = VM.sign(actor, keccak256(abi.encodePacked("\x19\x01", domain, hash)));
        signed.signature = abi.encodePacked(r, s, v);
    }

    function _figures() internal view returns (uint8 score, uint8 level) {
        Registry.AgentRecord memory record = registry.getAgent(AGENT);
        return (record.trustScore, uint8(record.autonomy));
    }

    function _score() internal view returns (uint8 score) {
        (score, ) = _figures();
    }

    function _controller() internal view returns (uint256 actor) {
        address holder = registry.getAgentHolding(AGENT).holder;
        for (actor = 1; VM.addr(actor) != holder; ++actor) continue;
    }

    function _wait(uint256 time) internal {
        VM.warp(VM.getBlockTimestamp() + time);
    }

    function _attesterDid(uint256 attester) internal pure returns (string memory) {
        return string.concat("did:web:attester.example:", _hex(abi.encodePacked(uint8(attester))));
    }

    function _actorOf(uint256 attester) internal pure returns (uint256) {
        return [AUDITOR, AUDITOR, RATER, RATER, FRIEND, FRIEND, ACTORS][attester];
    }

    function _operatorOf(uint256 actor) internal pure returns (string memory) {
        return string.concat("did:web:operator.example:", _hex(abi.encodePacked(uint8(actor))));
    }

    /// @dev Three spellings of the friend's wallet.
    function _walletDid(uint256 spelling) internal pure returns (string memory) {
        string memory start = ["did:ethr:0x", "did:ethr:mainnet:0x", "did:pkh:eip155:1:0x"][spelling % 3];
        return string.concat(start, _hex(abi.encodePacked(VM.addr(FRIEND))));
    }

    function _hex(bytes memory data) private pure returns (string memory) {
        return VM.replace(VM.toString(data), "0x", "");
    }

    function _create(string memory code, bytes memory args) private returns (address deployed) {
        bytes memory creation = bytes.concat(VM.parseBytes(code), args);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            deployed := create(0, add(creation, 32), mload(creation))
        }
        assert(deployed != address(0));
    }
}
