// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.20;

import {IAgentAttestations} from "../interfaces/IAgentAttestations.sol";
import {IAgentNames} from "../interfaces/IAgentNames.sol";
import {IAgentReports} from "../interfaces/IAgentReports.sol";
import {IAgentTrustRegistry} from "../interfaces/IAgentTrustRegistry.sol";
import {ISignedCalls} from "../interfaces/ISignedCalls.sol";
import {VerdictConsumer} from "../VerdictConsumer.sol";
import {RegistryCode} from "./RegistryCode.generated.sol";

/// @dev The cheat codes that the fixture needs, so that it works with or without forge-std.
interface IFixtureCheats {
    function addr(uint256 key) external pure returns (address);
    function sign(uint256 key, bytes32 digest) external pure returns (uint8 v, bytes32 r, bytes32 s);
    function prank(address sender) external;
    function getBlockTimestamp() external view returns (uint256);
}

/// @title The real registry, for Solidity tests under Foundry or Hardhat
/// @notice It deploys the released bytecode, which needs an EVM from Cancun on. Your test contract gets every role.
abstract contract RegistryFixture {
    IFixtureCheats private constant CHEATS = IFixtureCheats(address(uint160(uint256(keccak256("hevm cheat code")))));
    uint256 private constant SIGNER_KEY = uint256(keccak256("agent-trust-registry.fixture.signer"));
    address private constant AUDITOR = address(uint160(uint256(keccak256("agent-trust-registry.fixture.auditor"))));
    string private constant AUDITOR_DID = "did:web:auditor.fixture.invalid";

    IAgentTrustRegistry internal registry;

    error FixtureNeedsCancun();
    error FixtureScoreOutOfRange(uint8 score);

    function deployRegistry() internal returns (IAgentTrustRegistry) {
        bytes memory code = RegistryCode.implementation();
        for (uint256 i; i < RegistryCode.LIBRARIES; ++i) {
            (bytes memory libraryCode, bytes memory places) = RegistryCode.linkedLibrary(i);
            _link(code, places, bytes20(_create(libraryCode)));
        }
        bytes memory setUpCall = abi.encodeWithSignature("initialize(address,address)", address(this), address(0));
        registry = IAgentTrustRegistry(
            _create(bytes.concat(RegistryCode.proxy(), abi.encode(_create(code), setUpCall)))
        );
        try
            registry.addValidator(
                AUDITOR_DID,
                "Auditor",
                IAgentAttestations.ValidatorType.SafetyAuditor,
                AUDITOR,
                false
            )
        {
            return registry;
        } catch {
            revert FixtureNeedsCancun();
        }
    }

    /// @notice Makes an active agent that the test contract controls. The registry refuses a level that the score is
    /// too low for.
    function makeAgent(string memory agentDid, uint8 score, IAgentTrustRegistry.AutonomyLevel level) internal {
        makeAgent(agentDid, score, level, address(this));
    }

    function makeAgent(
        string memory agentDid,
        uint8 score,
        IAgentTrustRegistry.AutonomyLevel level,
        address controller
    ) internal {
        if (score > 100) revert FixtureScoreOutOfRange(score);
        IAgentNames.Registration memory registration = IAgentNames.Registration(
            agentDid,
            _operatorOf(controller),
            new string[](0),
            controller,
            true
        );
        CHEATS.prank(controller);
        registry.registerAgentBySig(registration, new ISignedCalls.Authorization[](0));
        if (level != IAgentTrustRegistry.AutonomyLevel.Intern) {
            IAgentReports.ActionBatch[] memory batches = new IAgentReports.ActionBatch[](1);
            batches[0] = IAgentReports.ActionBatch(agentDid, 5000, 0);
            registry.recordActions(batches);
        }
        if (level == IAgentTrustRegistry.AutonomyLevel.Principal) {
            CHEATS.prank(AUDITOR);
            registry.addAttestation(agentDid, AUDITOR_DID, 10);
        }
        registry.updateTrustScore(agentDid, int8(score) - int8(registry.getAgent(agentDid).trustScore), "fixture");
        if (level == IAgentTrustRegistry.AutonomyLevel.Intern) return;
        CHEATS.prank(controller);
        registry.promoteAgent(agentDid, level);
    }

    /// @notice The signer to give your `VerdictConsumer`.
    function fixtureSigner() internal pure returns (address) {
        return CHEATS.addr(SIGNER_KEY);
    }

    /// @notice A verdict that was issued now, and lasts five minutes. It needs no registry.
    function signVerdict(
        bytes32 subject,
        VerdictConsumer.Level level
    ) internal view returns (VerdictConsumer.Verdict memory verdict, bytes memory signature) {
        uint48 time = uint48(CHEATS.getBlockTimestamp());
        verdict = VerdictConsumer.Verdict(subject, level, 50, 5000, time, time + 5 minutes);
        signature = signVerdict(verdict);
    }

    function signVerdict(VerdictConsumer.Verdict memory verdict) internal view returns (bytes memory) {
        bytes32 domain = keccak256(
            abi.encode(
                keccak256("EIP712Domain(string name,string version,uint256 chainId)"),
                keccak256("Agent Trust Registry Verdict"),
                keccak256("1"),
                block.chainid
            )
        );
        bytes32 typeHash = keccak256(
            "Verdict(bytes32 subject,uint8 level,uint8 score,uint16 reliabilityLow,uint48 issuedAt,uint48 expiresAt)"
        );
        bytes32 digest = keccak256(abi.encodePacked("\x19\x01", domain, keccak256(abi.encode(typeHash, verdict))));
        (uint8 v, bytes32 r, bytes32 s) = CHEATS.sign(SIGNER_KEY, digest);
        return abi.encodePacked(r, s, v);
    }

    /// @dev An operator DID is its first user's, so each controller needs its own.
    function _operatorOf(address controller) private pure returns (string memory) {
        bytes memory letters = new bytes(40);
        for (uint256 i; i < letters.length; ++i)
            letters[i] = bytes1(0x61 + uint8((uint160(controller) >> (4 * i)) & 0xf));
        return string.concat("did:web:operator.fixture.invalid:", string(letters));
    }

    /// @param places Two bytes for each position in the code.
    function _link(bytes memory code, bytes memory places, bytes20 target) private pure {
        for (uint256 i; i < places.length; i += 2) {
            uint256 start = uint256(uint8(places[i])) * 256 + uint8(places[i + 1]);
            for (uint256 j; j < target.length; ++j) code[start + j] = target[j];
        }
    }

    function _create(bytes memory code) private returns (address deployed) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            deployed := create(0, add(code, 32), mload(code))
        }
        if (deployed == address(0)) revert FixtureNeedsCancun();
    }
}
